package picture

import (
	"bytes"
	"image"
	"image/png"
)

// EncodePNG returns pixels as a PNG, quickly made.
func EncodePNG(pixels *image.RGBA) []byte {
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	_ = encoder.Encode(&out, pixels) // it fails only for an empty image
	return out.Bytes()
}
