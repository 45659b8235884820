# fish completion for tlex-arm. Load it with: tlex-arm completion fish | source
function __tlex_arm_complete
    set -l typed (commandline -ct)
    set -l lines (tlex-arm __complete (commandline -opc)[2..] "$typed" 2>/dev/null </dev/null)
    if test "$lines[1]" = :files
        __fish_complete_path "$typed"
    else
        string join \n -- $lines
    end
end
complete -c tlex-arm -f -a '(__tlex_arm_complete)'
