package network

import (
	"sync"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/rational"
)

// weight numbers a probability in a weightTable.
type weight int32

const (
	impossible weight = iota
	certain
)

// weightTable interns the probabilities of one build. Its numbering depends on how goroutines
// interleave, and so never reaches the game.
type weightTable struct {
	mutex   sync.Mutex
	numbers []rational.Number
	small   map[[2]int64]weight
	large   map[[2]string]weight
	room    int // bytes left
}

func newWeightTable(room int) *weightTable {
	return &weightTable{
		numbers: []rational.Number{impossible: {}, certain: rational.One()},
		small:   map[[2]int64]weight{{0, 1}: impossible, {1, 1}: certain}, large: map[[2]string]weight{}, room: room,
	}
}

func (t *weightTable) number(w weight) rational.Number {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.numbers[w]
}

func (t *weightTable) intern(at expr.Position, p rational.Number) weight {
	if num, den, ok := p.Small(); ok {
		return internBy(t, at, t.small, [2]int64{num, den}, p)
	}
	parts := p.Rat()
	return internBy(t, at, t.large, [2]string{string(parts.Num().Bytes()), string(parts.Denom().Bytes())}, p)
}

func internBy[K comparable](t *weightTable, at expr.Position, index map[K]weight, key K, p rational.Number) weight {
	const (
		overhead = 128  // bytes for an entry here and in the game
		longBits = 1024 // a longer number counts quadratically, as the time to compute with it does
	)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	w, known := index[key]
	if !known {
		if t.room -= overhead + p.BitLen()*(1+p.BitLen()/longBits); t.room < 0 {
			expr.FailLimit(at, "the model has too many different probabilities (%d so far)%s", len(t.numbers), raiseLimit)
		}
		w = weight(len(t.numbers))
		index[key], t.numbers = w, append(t.numbers, p)
	}
	return w
}

// products multiplies weights for one goroutine, and remembers the latest results.
type products struct {
	table  *weightTable
	latest [1 << productBits]struct{ p, q, product weight }
}

const productBits = 12

func (m *products) of(at expr.Position, p, q weight) weight {
	if p == certain {
		return q
	}
	slot := &m.latest[(uint32(p)*0x9E3779B1+uint32(q))*0x85EBCA6B>>(32-productBits)]
	if slot.p != p || slot.q != q {
		product := m.table.number(p).Mul(m.table.number(q))
		expr.CheckSize(at, product.BitLen())
		slot.p, slot.q, slot.product = p, q, m.table.intern(at, product)
	}
	return slot.product
}
