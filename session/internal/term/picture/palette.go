package picture

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"slices"
)

// transparent is the index, in an image from Reduce, of the pixels that do not show.
const transparent = 0

// Reduce returns an image in at most so many colours. It uses m up. Translucent pixels are laid over a background.
func Reduce(m *image.RGBA, colors int, background color.RGBA) *image.Paletted {
	const ditherBelow = 64 // with more colours, dithering would only make a sixel larger
	colors = min(max(colors, 2), 255)
	for i := 0; i < len(m.Pix); i += 4 {
		if m.Pix[i+3] != 0xff {
			c := Over(pixelAt(m, i), background)
			copy(m.Pix[i:], []byte{c.R, c.G, c.B, c.A})
		}
	}
	out := image.NewPaletted(m.Rect, color.Palette{transparent: color.RGBA{}})
	if fits := copyExactly(out, m, colors); fits {
		return out
	}
	out.Palette = out.Palette[:1]
	indexes := make([]uint8, 1<<(3*shadeBits))
	for _, box := range medianCut(countShades(m), colors) {
		for _, s := range box {
			indexes[s.key] = uint8(len(out.Palette))
		}
		out.Palette = append(out.Palette, box.mean())
	}
	if colors < ditherBelow && m.Opaque() {
		dithered := &image.Paletted{Pix: out.Pix, Stride: out.Stride, Rect: out.Rect, Palette: out.Palette[1:]}
		draw.FloydSteinberg.Draw(dithered, m.Rect, m, m.Rect.Min)
		for i := range out.Pix {
			out.Pix[i]++
		}
		return out
	}
	for i := range out.Pix {
		out.Pix[i] = transparent
		if c := pixelAt(m, 4*i); c.A != 0 {
			out.Pix[i] = indexes[shadeOf(c)]
		}
	}
	return out
}

// IsSolid reports whether a part of an image from Reduce has no transparent pixel.
func IsSolid(m *image.Paletted, part image.Rectangle) bool {
	for y := part.Min.Y; y < part.Max.Y; y++ {
		if bytes.IndexByte(m.Pix[m.PixOffset(part.Min.X, y):][:part.Dx()], transparent) >= 0 {
			return false
		}
	}
	return true
}

// Over returns a pixel as it shows on a background: opaque, or if it hardly shows, transparent.
func Over(c, background color.RGBA) color.RGBA {
	const faintest = 16
	if c.A < faintest {
		return color.RGBA{}
	}
	mix := func(own, under uint8) uint8 { return uint8(min(int(own)+int(under)*int(0xff-c.A)/0xff, 0xff)) }
	return color.RGBA{mix(c.R, background.R), mix(c.G, background.G), mix(c.B, background.B), 0xff}
}

func pixelAt(m *image.RGBA, offset int) color.RGBA {
	p := m.Pix[offset : offset+4]
	return color.RGBA{p[0], p[1], p[2], p[3]}
}

// copyExactly gives out the pixels of m, if those have few enough colours.
func copyExactly(out *image.Paletted, m *image.RGBA, colors int) bool {
	indexes := map[color.RGBA]uint8{{}: transparent}
	var last color.RGBA
	var index uint8
	for i := range out.Pix {
		if c := pixelAt(m, 4*i); c != last {
			if _, known := indexes[c]; !known {
				if len(out.Palette) > colors {
					return false
				}
				indexes[c] = uint8(len(out.Palette))
				out.Palette = append(out.Palette, c)
			}
			last = c
			index = indexes[c]
		}
		out.Pix[i] = index
	}
	return true
}

// A shade is the colours that are alike in their first shadeBits.
const shadeBits = 6

type shade struct {
	key    int
	pixels int
	color  [3]uint8 // one of them
}

func shadeOf(c color.RGBA) int {
	const shift = 8 - shadeBits
	return int(c.R>>shift)<<(2*shadeBits) | int(c.G>>shift)<<shadeBits | int(c.B>>shift)
}

func countShades(m *image.RGBA) (all colorBox) {
	places := make([]int32, 1<<(3*shadeBits)) // in all, from 1
	for i := 0; i < len(m.Pix); i += 4 {
		c := pixelAt(m, i)
		if c.A == 0 {
			continue
		}
		key := shadeOf(c)
		if places[key] == 0 {
			all = append(all, shade{key: key, color: [3]uint8{c.R, c.G, c.B}})
			places[key] = int32(len(all))
		}
		all[places[key]-1].pixels++
	}
	return all
}

// colorBox is shades that get one colour.
type colorBox []shade

func (b colorBox) mean() color.RGBA {
	var sums [3]int64
	var pixels int64
	for _, s := range b {
		pixels += int64(s.pixels)
		for i, v := range s.color {
			sums[i] += int64(v) * int64(s.pixels)
		}
	}
	return color.RGBA{uint8(sums[0] / pixels), uint8(sums[1] / pixels), uint8(sums[2] / pixels), 0xff}
}

// boxSpread is the channel in which a box's pixels differ most, with their mean and their squared error in it.
type boxSpread struct {
	channel int
	mean    uint8
	error   int64
}

func (b colorBox) spread() (widest boxSpread) {
	c := b.mean()
	for channel, mean := range [...]uint8{c.R, c.G, c.B} {
		sum := int64(0)
		for _, s := range b {
			off := int64(s.color[channel]) - int64(mean)
			sum += off * off * int64(s.pixels)
		}
		if sum > widest.error {
			widest = boxSpread{channel, mean, sum}
		}
	}
	return widest
}

// medianCut divides shades among so many boxes, each time cutting the one with the largest error (after Heckbert, 1982).
func medianCut(all colorBox, count int) []colorBox {
	boxes := []colorBox{all}
	spreads := []boxSpread{all.spread()}
	for len(boxes) < count {
		worst := slices.MaxFunc(spreads, func(a, b boxSpread) int { return cmp.Compare(a.error, b.error) })
		if worst.error == 0 {
			break
		}
		i := slices.Index(spreads, worst)
		box := boxes[i]
		low := 0
		for n, s := range box {
			if s.color[worst.channel] <= worst.mean {
				box[low], box[n] = box[n], box[low]
				low++
			}
		}
		boxes[i] = box[:low]
		spreads[i] = box[:low].spread()
		boxes = append(boxes, box[low:])
		spreads = append(spreads, box[low:].spread())
	}
	return boxes
}
