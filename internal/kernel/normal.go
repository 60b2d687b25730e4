package kernel

import (
	"math"
	"math/rand/v2"
)

const (
	streamLanes = 16
	batchSize   = 2 * streamLanes // Box–Muller gives two draws a lane
)

// A Stream is sixteen xoshiro128+ generators side by side, as [word][lane]. Every kernel draws the same numbers from it.
type Stream [4][streamLanes]uint32

// Seed starts the stream from a source of random bits.
func (s *Stream) Seed(source rand.Source) {
	for lane := range streamLanes {
		a, b := source.Uint64(), source.Uint64()
		s[0][lane], s[1][lane], s[2][lane], s[3][lane] = uint32(a)|1, uint32(a>>32), uint32(b), uint32(b>>32)
	}
}

// Normals fills dst with independent standard normal draws. The largest possible is 6.6.
func (k Kernel) Normals(s *Stream, dst []float32) {
	whole := len(dst) / batchSize * batchSize
	if whole > 0 && !k.vectorNormals(s, dst[:whole]) {
		normals(s, dst[:whole])
	}
	if whole < len(dst) {
		var rest [batchSize]float32
		k.Normals(s, rest[:])
		copy(dst[whole:], rest[:])
	}
}

// normals is Box–Muller. The angle covers one quadrant, where short series serve, and two bits give the signs.
func normals(s *Stream, dst []float32) {
	for ; len(dst) >= batchSize; dst = dst[batchSize:] {
		for lane := range streamLanes {
			a, b, c, d := s[0][lane], s[1][lane], s[2][lane], s[3][lane]
			first := a + d
			a, b, c, d = xoshiro(a, b, c, d)
			second := a + d
			s[0][lane], s[1][lane], s[2][lane], s[3][lane] = xoshiro(a, b, c, d)

			radius := sqrt(-splitLog(float32(int32(first>>1|1)) * 0x1p-31)) // over √2, which cos ± sin restores
			angle := float32(int32(second<<2)) * (math.Pi / 4 * 0x1p-31)
			q := angle * angle
			sin := angle * (1 + q*(-1./6+q*(1./120+q*(-1./5040))))
			cos := 1 + q*(-1./2+q*(1./24+q*(-1./720+q*(1./40320))))
			dst[lane] = float(bits(radius*(cos+sin)) ^ second&signBit)
			dst[lane+streamLanes] = float(bits(radius*(cos-sin)) ^ second<<1&signBit)
		}
	}
}

func xoshiro(a, b, c, d uint32) (_, _, _, _ uint32) {
	c, d = c^a, d^b
	return a ^ d, b ^ c, c ^ b<<9, d<<11 | d>>21
}
