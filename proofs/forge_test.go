package proofs_test

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"math/rand"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// forger changes one claimed number of a certificate, or its proof.
type forger struct {
	random *rand.Rand
	*proofs.Certificate
	point *proofs.Point // nil for a value
	proof *proofs.Proof
	donor *proofs.Certificate
}

// forge returns a changed copy of a certificate. It keeps one claim, so that the other cannot hide a fault.
func forge(random *rand.Rand, original, donor *proofs.Certificate) *proofs.Certificate {
	f := forger{random: random, Certificate: clone(original), donor: clone(donor)}
	switch {
	case f.Task == proofs.Prob:
		f.proof = f.Value
	case random.Intn(2) == 0:
		f.point, f.proof, f.Claim.Expected = f.Claim.Worst, f.Worst, nil
	default:
		f.point, f.proof, f.Claim.Worst = f.Claim.Expected, f.Expected, nil
	}
	for range random.Intn(4) {
		pick(random, []func(){f.changeClaim, f.changeClaim, f.changeBounds, f.splice, f.splice, f.changeHalf, f.changeWitness, f.changeWitness})()
	}
	return f.Certificate
}

// clone copies all that a forger changes in place.
func clone(original *proofs.Certificate) *proofs.Certificate {
	c := *original
	c.Moves, c.Claim.Worst, c.Claim.Expected, c.Claim.Value = slices.Clone(c.Moves), copied(c.Claim.Worst), copied(c.Claim.Expected), copied(c.Claim.Value)
	c.Worst, c.Expected, c.Value = copied(c.Worst), copied(c.Expected), copied(c.Value)
	for _, half := range halvesOf(c.Worst, c.Expected, c.Value) {
		half.Layers, half.Cover, half.Witness = slices.Clone(half.Layers), slices.Clone(half.Cover), copied(half.Witness)
		for _, p := range partsOf(half) {
			*p.policy = slices.Clone(*p.policy)
		}
	}
	return &c
}

func copied[T any](pointer *T) *T {
	if pointer == nil {
		return nil
	}
	return new(*pointer)
}

func halvesOf(list ...*proofs.Proof) (halves []*proofs.Half) {
	for _, proof := range list {
		if proof != nil {
			halves = append(halves, &proof.Guard, &proof.Attack)
		}
	}
	return halves
}

func (f forger) near(x rational.Number) rational.Number {
	step := pick(f.random, []rational.Number{rational.One(), rational.New(1, 2), rational.New(1, 1000)})
	return pick(f.random, []rational.Number{x.Add(step), x.Sub(step), x.Mul(step), x.Div(step), x.Neg(), {}, rational.One()})
}

func (f forger) nudge(x *proofs.Fraction) { *x = fractionOf(f.near(rational.FromRat(x.Rat())).Rat()) }

func fractionOf(r *big.Rat) proofs.Fraction { return proofs.NewFraction(r.Num(), r.Denom()) }

func (f forger) changeClaim() {
	if f.point == nil {
		if f.Claim.Infinite = f.random.Intn(6) == 0; f.Claim.Infinite {
			f.Format, f.Claim.Value, f.Claim.Bounds = proofs.Format2, nil, proofs.Bounds{}
		} else {
			f.Claim.Value = cmp.Or(f.Claim.Value, &proofs.Fraction{})
			f.nudge(f.Claim.Value)
		}
		return
	}
	point, _ := model.ParseBreakingPoint(f.point.Transient, f.point.Frequency)
	point.Regime = pick(f.random, []model.Regime{point.Regime, point.Regime, model.Regime(f.random.Intn(3))})
	point.Value = pick(f.random, []rational.Number{point.Value, f.near(point.Value).Abs()})
	f.point.Transient, f.point.Frequency = point.Transient(), point.Frequency()
	if f.point.Attained != nil && f.random.Intn(3) == 0 {
		f.point.Attained = new(!*f.point.Attained)
	} else if f.Claim.Expected != nil && f.Format == proofs.Format2 && f.random.Intn(3) == 0 {
		f.point.Attained = pick(f.random, []*bool{nil, new(true), new(false)})
	}
}

// changeBounds claims an interval that ends at the claimed number, or near it.
func (f forger) changeBounds() {
	bounds, number := &f.Claim.Bounds, rational.Number{}
	if f.point != nil {
		point, _ := model.ParseBreakingPoint(f.point.Transient, f.point.Frequency)
		bounds, number = &f.point.Bounds, point.Value
	} else if f.Claim.Value != nil {
		number = rational.FromRat(f.Claim.Value.Rat())
	}
	ends := []rational.Number{pick(f.random, []rational.Number{number, f.near(number)}), f.near(number)}
	slices.SortFunc(ends, rational.Number.Cmp)
	f.Format, *bounds = proofs.Format2, proofs.Bounds{Lower: new(fractionOf(ends[0].Rat())), Upper: new(fractionOf(ends[1].Rat()))}
}

func (f forger) anyHalf(list ...*proofs.Proof) *proofs.Half { return pick(f.random, halvesOf(list...)) }

// splice takes over the donor's claim or one of its halves, whose policies it renumbers.
func (f forger) splice() {
	donor := f.donor
	if !slices.Equal(donor.Moves, f.Moves) {
		for _, half := range halvesOf(donor.Worst, donor.Expected, donor.Value) {
			shift(partsOf(half), len(f.Moves))
		}
		f.Moves = append(f.Moves, donor.Moves...)
		donor.Moves = f.Moves
	}
	own, other := donor.Worst, donor.Claim.Worst
	if f.Claim.Expected != nil {
		own, other = donor.Expected, donor.Claim.Expected
	}
	switch kind := f.random.Intn(4); {
	case kind == 1 && f.point == nil && donor.Value != nil:
		f.Claim, f.proof.Guard = donor.Claim, donor.Value.Guard
	case kind == 2 && f.point == nil && donor.Value != nil:
		f.Claim, f.proof.Attack = donor.Claim, donor.Value.Attack
	case kind == 0 || own == nil || f.point == nil:
		*f.anyHalf(f.proof) = *f.anyHalf(donor.Worst, donor.Expected, donor.Value)
	case kind == 1:
		*f.point, f.proof.Guard = *other, own.Guard
	case kind == 2:
		*f.point, f.proof.Attack = *other, own.Attack
	default:
		f.proof.Guard = own.Guard
	}
}

// part is a witness with its policy.
type part struct {
	policy *proofs.Policy
	*proofs.Witness
}

func partsOf(half *proofs.Half) (parts []part) {
	if half.Witness != nil {
		parts = append(parts, part{&half.Policy, half.Witness})
	}
	for i := range half.Layers {
		parts = append(parts, part{&half.Layers[i].Policy, &half.Layers[i].Witness})
	}
	for i := range half.Cover {
		piece := &half.Cover[i]
		parts = append(parts, part{&piece.Policy, &piece.Left}, part{&piece.Policy, &piece.Right})
	}
	return parts
}

func shift(parts []part, by int) {
	for _, p := range slices.CompactFunc(parts, func(p, q part) bool { return p.policy == q.policy }) {
		for s, move := range *p.policy {
			if move > 0 {
				(*p.policy)[s] += int32(by)
			}
		}
	}
}

// changeHalf changes what surrounds the witnesses, or offers one in every role.
func (f forger) changeHalf() {
	half := f.anyHalf(f.proof)
	switch parts := partsOf(half); {
	case len(parts) > 0 && f.random.Intn(2) == 0:
		p := pick(f.random, parts)
		half.Policy, half.Witness, half.Short = *p.policy, p.Witness, f.anyIntegers(0, 2)
		if half.Layers == nil {
			half.Layers = []proofs.Layer{{Policy: *p.policy, Witness: *p.Witness}}
		}
	case len(half.Layers) > 0:
		i := f.random.Intn(len(half.Layers))
		if half.Layers[i].Budget += int64(f.random.Intn(3) - 1); f.random.Intn(2) == 0 {
			half.Layers = slices.Delete(half.Layers, i, i+1)
		}
	case len(half.Cover) > 0:
		i := f.random.Intn(len(half.Cover))
		if f.nudge(&half.Cover[i].From); f.random.Intn(2) == 0 {
			half.Cover = slices.Delete(half.Cover, i, i+1)
		}
	default:
		f.nudge(&half.Multiplier)
	}
}

func (f forger) anyIntegers(least, most int) []int32 {
	list := make([]int32, len(f.States))
	for s := range list {
		list[s] = int32(least + f.random.Intn(most-least+1))
	}
	return list
}

func (f forger) changeWitness() {
	parts := partsOf(f.anyHalf(f.proof))
	if len(parts) == 0 {
		return
	}
	p, s := pick(f.random, parts), f.random.Intn(len(f.States))
	pick(f.random, []func(){
		func() { p.Levels = f.anyIntegers(0, 2) },
		func() { f.nudge(&f.entries(&p.Values)[s]) },
		func() { p.Values.Infinite = append(slices.Clip(p.Values.Infinite), int32(s)) },
		func() {
			p.Values.Infinite = slices.DeleteFunc(slices.Clone(p.Values.Infinite), func(int32) bool { return f.random.Intn(2) == 0 })
		},
		func() { f.nudge(&f.entries(&p.Bias)[s]) },
		func() {
			entries := f.entries(&p.Values)
			entries[s] = pick(f.random, entries)
		},
		func() {
			*p.policy = append(slices.Clone(*p.policy), make([]int32, len(f.States))...)[:len(f.States)]
			(*p.policy)[s] = f.anyIntegers(0, len(f.Moves))[s]
		},
	})()
}

// entries rewrites a vector as one fraction for each node, and returns them.
func (f forger) entries(v *proofs.Vector) []proofs.Fraction {
	list := make([]proofs.Fraction, len(f.States))
	copy(list, v.Exact)
	for s := range min(len(list), len(v.Binary64)/8) {
		x := rational.FromFloat(math.Float64frombits(binary.LittleEndian.Uint64(v.Binary64[8*s:])))
		list[s] = fractionOf(x.Add(rational.Int(v.Offset)).Rat())
	}
	*v = proofs.Vector{Exact: list, Infinite: v.Infinite}
	return list
}
