//go:build !darwin

package shell

// ancientBash is a bash that is known to be too old for the hooks. These systems have none.
const ancientBash = ""
