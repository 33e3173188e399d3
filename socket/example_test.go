package socket_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"time"

	"github.com/belay/belay/socket"
)

// private returns a client whose server, built from this module, has a socket and a home
// of its own. A program that wants the user's server takes the zero Client.
func private() (c *socket.Client, stop func()) {
	dir, err := os.MkdirTemp("", "b")
	if err == nil {
		err = exec.Command("go", "build", "-buildvcs=false", "-o", dir, "../cmd/belay").Run()
	}
	if err != nil {
		log.Fatal(err)
	}
	c = &socket.Client{Path: dir + "/socket", Program: dir + "/belay", Env: []string{"HOME=" + dir, "SHELL=/bin/sh", "PATH=" + os.Getenv("PATH")}}
	return c, func() {
		_, _ = c.Run(context.Background(), "kill-server")
		os.RemoveAll(dir)
	}
}

func ExampleClient_Exec() {
	client, stop := private()
	defer stop()
	ctx := context.Background()

	pane, err := client.NewSession(ctx, "build")
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := client.Exec(ctx, pane, "cd /usr && pwd; false")
	fmt.Printf("%q %d %v\n", result.Output, result.Status, err)
	// Output: "/usr\n" 1 <nil>
}

func ExampleClient_NewJob() {
	client, stop := private()
	defer stop()
	ctx := context.Background()

	name, err := client.NewJob(ctx, "build", "echo compiling; exit 2")
	if err == nil {
		err = client.Logs(ctx, name, os.Stdout, socket.LogOptions{Follow: true})
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(client.WaitState(ctx, name, socket.StateDone, socket.StateError))
	// Output:
	// compiling
	// error <nil>
}

func ExampleClient_WaitText() {
	client, stop := private()
	defer stop()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()

	pane, err := client.NewSession(ctx, "web", "echo listening on 8080; exec cat")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(client.WaitText(ctx, pane, `listening on \d+`))
	// Output: listening on 8080 <nil>
}
