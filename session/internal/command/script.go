package command

var scriptCommands []*Command
