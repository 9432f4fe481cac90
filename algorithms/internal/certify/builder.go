// Package certify turns what the auto engine found into certificates.
//
// The engine supplies vectors and policies. This package adds what lets a checker accept them
// without a search (levels, biases and short sets), and names everything as the model does.
// A fault here can get a certificate rejected, but never a false one accepted.
package certify

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Builder collects the proofs about one arena, whose states become the certificate's nodes.
type Builder struct {
	arena       *arena.Arena
	certificate *proofs.Certificate
	numbers     []int32 // by move, its number in a policy; 0 until it is first used
	byName      map[string]int32
}

// New starts a certificate. The strategy is the one in the arena, or nil.
func New(task proofs.Task, a *arena.Arena, strategy *model.Strategy) *Builder {
	c := &proofs.Certificate{Format: proofs.Format, Task: task, States: make([]string, a.NumStates())}
	if a.Reward != nil {
		c.Format = proofs.Format2
	}
	for s, origin := range a.Origin {
		c.States[s] = a.Game.Name(origin)
	}
	for _, memory := range a.Memory {
		c.Memory = append(c.Memory, [2]int64{int64(memory.Mode), memory.Spent})
	}
	if strategy != nil {
		c.Strategy = Strategy(strategy, stateNames(a, c.States))
	}
	return &Builder{arena: a, certificate: c, numbers: make([]int32, a.NumMoves()), byName: map[string]int32{}}
}

// Certificate returns the proofs so far. Its setting is left to the caller.
func (b *Builder) Certificate() *proofs.Certificate { return b.certificate }

// stateNames returns a function that names the game's states, and shares the nodes' names.
func stateNames(a *arena.Arena, nodes []string) func(model.State) string {
	known := make([]string, a.Game.NumStates())
	for s, origin := range a.Origin {
		known[origin] = nodes[s]
	}
	return func(s model.State) string {
		if known[s] == "" {
			known[s] = a.Game.Name(s)
		}
		return known[s]
	}
}

// policy names one side's moves. It is empty if that side never picks one.
func (b *Builder) policy(moves []arena.Move) proofs.Policy {
	var policy proofs.Policy
	for s, m := range moves {
		if m == arena.NoMove || b.arena.Source[m] == model.NoMove {
			continue
		}
		if policy == nil {
			policy = make(proofs.Policy, len(moves))
		}
		if b.numbers[m] == 0 {
			b.numbers[m] = b.number(b.arena.Origin[s], b.arena.Source[m])
		}
		policy[s] = b.numbers[m]
	}
	return policy
}

func (b *Builder) number(s model.State, m model.Move) int32 {
	kind := "a:"
	if b.arena.Game.Cost(m) > 0 {
		kind = "d:"
	}
	name := kind + b.arena.Game.MoveName(s, m)
	if b.byName[name] == 0 {
		b.certificate.Moves = append(b.certificate.Moves, name)
		b.byName[name] = int32(len(b.certificate.Moves))
	}
	return b.byName[name]
}

func fraction(x rational.Number) proofs.Fraction { return proofs.NewFraction(linear.Of(x).Parts()) }

// exactVector is empty if all values are zero.
func exactVector(values []linear.Value) proofs.Vector {
	if !slices.ContainsFunc(values, func(v linear.Value) bool { return v.Sign() != 0 }) {
		return proofs.Vector{}
	}
	list := make([]proofs.Fraction, len(values))
	for s, v := range values {
		if v.Sign() != 0 {
			list[s] = proofs.NewFraction(v.Parts())
		}
	}
	return proofs.Vector{Exact: list}
}

func floatVector(values []float64, offset int64) proofs.Vector {
	bytes := make([]byte, 0, 8*len(values))
	for _, v := range values {
		if math.IsInf(v, 0) {
			v = 0 // the vector lists these
		}
		bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(v))
	}
	return proofs.Vector{Binary64: bytes, Offset: offset}
}
