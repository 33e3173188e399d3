# Completion for belay. Load it with: belay completion fish | source
function __belay_complete
    set -l words (commandline -opc)
    set -l last (commandline -ct)
    $words[1] __complete $words[2..] "$last" 2>/dev/null | string match '*'; or __fish_complete_path "$last"
end
complete -c belay -f -a '(__belay_complete)'
