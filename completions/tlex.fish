# fish completion for tlex. Load it with: tlex completion fish | source
function __tlex_complete
    set -l typed (commandline -ct)
    set -l lines (tlex __complete (commandline -opc)[2..] "$typed" 2>/dev/null </dev/null)
    if test "$lines[1]" = :files
        __fish_complete_path "$typed"
    else
        string join \n -- $lines
    end
end
complete -c tlex -f -a '(__tlex_complete)'
