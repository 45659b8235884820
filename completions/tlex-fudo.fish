# fish completion for tlex-fudo. Load it with: tlex-fudo completion fish | source
function __tlex_fudo_complete
    set -l typed (commandline -ct)
    set -l lines (tlex-fudo __complete (commandline -opc)[2..] "$typed" 2>/dev/null </dev/null)
    if test "$lines[1]" = :files
        __fish_complete_path "$typed"
    else
        string join \n -- $lines
    end
end
complete -c tlex-fudo -f -a '(__tlex_fudo_complete)'
