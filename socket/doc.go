// Package socket lets a Go program drive belay. Start with [Client]; the zero one uses the
// default socket:
//
//	var c socket.Client
//	pane, err := c.NewSession(ctx, "build")
//	result, err := c.Exec(ctx, pane, "make test")
//	fmt.Println(result.Status, result.Output)
//
// Its calls are:
//
//   - Sessions and panes: [Client.NewSession], [Client.Sessions], [Client.Panes].
//   - Running a line in a pane's shell: [Client.Exec], [Client.ExecWith].
//   - Talking to any program: [Client.Ask], [Client.SendKeys], [Client.SendText], [Client.Capture].
//   - Long jobs: [Client.NewJob], [Client.Jobs], [Client.Logs], [Client.DeleteJob].
//   - Waiting: [Client.WaitText], [Client.WaitIdle], [Client.WaitState], [Client.WaitExit].
//   - Events and output as they come: [Client.Watch], [Client.States].
//   - Any other command: [Client.Run].
//
// With [Client.Host], the server is on another machine, over ssh. A call that only waits carries on when the
// link breaks; any other then fails with a [LinkError].
//
// A target is what -t takes: a name, an id such as "%3", or "" for the current one. To limit a
// call's time, give its context a deadline. Test errors with [errors.Is], against [ErrNotFound],
// [ErrDuplicate], [ErrNotRun], [ErrNoServer], [ErrServerLost] and [ErrForeign].
//
// # The wire
//
// The rest is for belay's own client and server: where a socket lives ([DefaultPath], [Listen]),
// a connection ([Client.Dial], [Client.Follow], [Conn]), and each [Message] that travels on it.
package socket
