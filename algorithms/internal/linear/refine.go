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
			if solved[i], err = s.refine(side, grid, 32); err != nil {
				solved[i], err = s.refine(side, grid, 8)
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

// refine is long division by a matrix (Wan, 2006): floats guess the next digit of every unknown,
// and the residual is kept exactly, in one word a row. The width of a digit divides that of a word.
func (s *System) refine(b []Value, grid Grid, width int) ([]Value, error) {
	m, n := s.integers, s.size()
	if len(m.longScale) > 0 {
		return nil, errIllConditioned
	}
	side, length := make([]big.Int, n), 0
	for row, v := range b {
		if v.Sign() != 0 {
			num, den := v.Parts()
			side[row].Quo(side[row].Lsh(side[row].Mul(num, big.NewInt(m.scale[row])), uint(grid.bits)), den)
			length = max(length, side[row].BitLen())
		}
	}
	places := (length + width - 1) / width
	digits, residual := make([]int64, places*n), make([]int64, n)
	guess, work := make([]float64, n), make([]float64, n)
	for place := places - 1; place >= 0; place-- {
		for row := range residual {
			incoming := digitOf(&side[row], place, width)
			guess[row] = (float64(residual[row])*float64(int64(1)<<width) + float64(incoming)) / float64(m.scale[row])
			residual[row] = residual[row]<<width + incoming
		}
		s.floats.solve(guess, work)
		digit := digits[place*n : (place+1)*n]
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
	x := make([]Value, n)
	for row := range x {
		x[row] = Quotient(carry(digits[min(row, len(digits)):], n, places, width), grid.unit)
	}
	return x, nil
}

func digitOf(x *big.Int, place, width int) int64 {
	words, at := x.Bits(), place*width
	if at/bits.UintSize >= len(words) {
		return 0
	}
	return int64(x.Sign()) * (int64(words[at/bits.UintSize]>>(at%bits.UintSize)) & (1<<width - 1))
}

// carry returns Σ digits[k·stride]·2^(k·width), for digits that may be negative or too wide.
func carry(digits []int64, stride, places, width int) *big.Int {
	words := make([]big.Word, (places*width+64)/bits.UintSize+2)
	var pending int64
	for place := range len(words) * bits.UintSize / width {
		if place < places {
			pending += digits[place*stride]
		}
		words[place*width/bits.UintSize] |= big.Word(pending&(1<<width-1)) << (place * width % bits.UintSize)
		pending >>= width
	}
	if pending == 0 {
		return new(big.Int).SetBits(words)
	}
	for i := range words { // the words are in two's complement
		words[i] = ^words[i]
	}
	x := new(big.Int).SetBits(words)
	return x.Not(x)
}
