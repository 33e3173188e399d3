package variable

import (
	"github.com/belay/belay/session/internal/lang/format"
	"github.com/belay/belay/session/internal/lang/script"
)

var bufferVariables = [...]Variable{
	{"buffer_created", "When the buffer was made.", ABuffer, func(s *Scope) format.Value { return format.When(s.buffer().Created) }},
	{"buffer_full", "All of its text.", ABuffer, func(s *Scope) format.Value { return Text(s.buffer().Data) }},
	{"buffer_name", "Its name.", ABuffer, func(s *Scope) format.Value { return Text(s.buffer().Name) }},
	{"buffer_sample", "Its start, on one line.", ABuffer, func(s *Scope) format.Value { return Text(Sample(s.buffer().Data)) }},
	{"buffer_size", "Its bytes.", ABuffer, func(s *Scope) format.Value { return format.Int(len(s.buffer().Data)) }},
}

// Sample returns the start of a buffer, with control characters spelled out.
func Sample(data string) string {
	const width = 200
	sample := script.Escape(data[:min(len(data), width)], `\`)
	if len(data) > width || len(sample) > width {
		return sample[:min(len(sample), width)] + "..."
	}
	return sample
}
