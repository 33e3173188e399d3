package shell

// ancientBash is Apple's, which is too old for the hooks.
const ancientBash = "/bin/bash"
