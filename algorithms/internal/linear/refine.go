package linear

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/bits"

	"golang.org/x/sync/errgroup"
)

var errIllConditioned = errors.New("floats cannot refine this system")

// SolveOnGrid overwrites each right-hand side with a solution that is right but for the last few
// dozen bits of the grid. Nothing is proved about it: it serves to propose.
func (s *System) SolveOnGrid(ctx context.Context, grid Grid, sides ...[]Value) error {
	if err := s.factorInFloats(ctx, unlimited); err != nil {
		return err
	}
	s.integerMatrix()
	solved := make([][]Value, len(sides))
	var group errgroup.Group
	for i, side := range sides {
		group.Go(func() (err error) {
			if solved[i], err = s.refine(ctx, side, grid, 32); err != nil {
				solved[i], err = s.refine(ctx, side, grid, 8)
			}
			return err
		})
	}
	if group.Wait() == nil {
		for i, side := range sides {
			copy(side, solved[i])
		}
		return nil
	}
	if err := s.SolveExact(ctx, false, sides...); err != nil {
		return err
	}
	for _, side := range sides {
		for row, v := range side {
			side[row], _ = grid.Round(v, false)
		}
	}
	return nil
}

func (s *System) refine(ctx context.Context, b []Value, grid Grid, width int) ([]Value, error) {
	side := make([]big.Int, s.size())
	for row, v := range b {
		if v.Sign() != 0 {
			num, den := v.Parts()
			side[row].Quo(side[row].Lsh(side[row].Mul(num, big.NewInt(s.integers.scale[row])), uint(grid.bits)), den)
		}
	}
	quotient, err := s.divide(ctx, side, width)
	x := make([]Value, len(quotient))
	for row := range x {
		x[row] = Quotient(&quotient[row], grid.unit)
	}
	return x, err
}

// divide returns integers near A^-1·side. It is long division by a matrix (Wan, 2006): floats guess
// the next digit of every unknown, and the residual is kept exactly, in one word a row. The width of
// a digit divides that of a word.
func (s *System) divide(ctx context.Context, side []big.Int, width int) ([]big.Int, error) {
	m, n, length := s.integers, s.size(), 0
	if len(m.longScale) > 0 {
		return nil, errIllConditioned
	}
	for row := range side {
		length = max(length, side[row].BitLen())
	}
	places := (length + width - 1) / width
	digits, residual := split(side, places, width), make([]int64, n)
	guess, work := make([]float64, n), make([]float64, n)
	for place := places - 1; place >= 0; place-- {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		digit := digits[place*n : (place+1)*n] // the side's, and then the quotient's
		for row, incoming := range digit {
			guess[row] = (float64(residual[row])*float64(int64(1)<<width) + float64(incoming)) / float64(m.scale[row])
			residual[row] = residual[row]<<width + incoming
		}
		s.floats.solve(guess, work)
		for row, x := range guess {
			if !(math.Abs(x) < 0x1p58) {
				return nil, errIllConditioned
			}
			digit[row] = int64(math.Round(x))
		}
		for row := range int32(n) {
			residual[row] -= s.wordProduct(row, digit)
		}
	}
	return carry(digits, n, places, width), nil
}

// batch is how many rows split and carry take at a time, so that they use whole lines of the cache.
const batch = 16

// split turns integers into columns of digits, least significant first.
func split(x []big.Int, places, width int) []int64 {
	digits := make([]int64, places*len(x))
	for first := 0; first < len(x); first += batch {
		rows := x[first:min(first+batch, len(x))]
		for place := range places {
			word, shift := place*width/bits.UintSize, place*width%bits.UintSize
			for i := range rows {
				if words := rows[i].Bits(); word < len(words) {
					digits[place*len(x)+first+i] = int64(rows[i].Sign()) * (int64(words[word]>>shift) & (1<<width - 1))
				}
			}
		}
	}
	return digits
}

// carry turns columns of digits, which may be negative or too wide, into n integers.
func carry(digits []int64, n, places, width int) []big.Int {
	x, length := make([]big.Int, n), (places*width+64)/bits.UintSize+2
	for first := 0; first < n; first += batch {
		rows := min(batch, n-first)
		words := make([]big.Word, rows*length)
		var pending [batch]int64
		for place := range length * bits.UintSize / width {
			for i := range rows {
				if place < places {
					pending[i] += digits[place*n+first+i]
				}
				words[i*length+place*width/bits.UintSize] |= big.Word(pending[i]&(1<<width-1)) << (place * width % bits.UintSize)
				pending[i] >>= width
			}
		}
		for i := range rows {
			setSigned(&x[first+i], words[i*length:(i+1)*length:(i+1)*length], pending[i] != 0)
		}
	}
	return x
}

// setSigned takes over words in two's complement.
func setSigned(x *big.Int, words []big.Word, negative bool) {
	if !negative {
		x.SetBits(words)
		return
	}
	for i := range words {
		words[i] = ^words[i]
	}
	x.Not(x.SetBits(words))
}
