package algorithms

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/rational"
)

// corner is a memoryless adversary that is the cheapest for its probability of violation.
type corner struct {
	violation, price float64
	moves            []arena.Move // by state; NoMove where the run is decided. Nil at the origin.
	last             bool         // no corner lies between this one and the one before
}

// hull is a part of the lower convex hull of the adversaries' (violation, price), from the origin up.
type hull struct {
	*survey
	corners []corner
	pricing *auto.Pricing
}

// newHull prices runs by their total cost or, if perStep, by their mean cost.
func (v *survey) newHull(perStep bool) (*hull, error) {
	charge := auto.Total
	if perStep {
		charge = auto.Averaged
	}
	pricing, err := v.problem.Priced(charge)
	return &hull{v, []corner{{}}, pricing}, err
}

// at returns the corner at which the hull has the given slope.
func (h *hull) at(slope float64) (corner, error) {
	solution, err := h.pricing.Solve(rational.FromFloat(slope))
	if err != nil {
		return corner{}, err
	}
	point, err := solution.Initial()
	return corner{violation: min(1, point.Gain.Float64()), price: point.Cost.Float64(), moves: h.pricing.Moves(solution)}, err
}

// climb adds corners by ever steeper slopes, until one is past the threshold and most of the way
// from there to the greatest violation, top.
func (h *hull) climb(t threshold, top float64) error {
	const steepest = 1e30
	enough := min(top, t.theta) + 0.9*max(0, top-t.theta)
	for slope := 1.0 / 4; slope < steepest; slope *= max(4, min(slope/1024, 1e3)) {
		c, err := h.at(slope)
		if err != nil {
			return err
		}
		if c.violation > h.corners[len(h.corners)-1].violation {
			h.corners = append(h.corners, c)
		}
		if c.violation >= enough*(1-tieWidth) {
			break
		}
	}
	return nil
}

// split looks for a corner between corner i and the one before.
func (h *hull) split(i int) error {
	const leastDip = 1e-9
	low, high := h.corners[i-1], h.corners[i]
	slope := (high.price - low.price) / (high.violation - low.violation)
	if h.corners[i].last = true; slope <= 0 {
		return nil
	}
	c, err := h.at(slope)
	dip := low.price + slope*(c.violation-low.violation) - c.price
	if err == nil && dip > leastDip*high.price && low.violation < c.violation && c.violation < high.violation {
		h.corners[i].last = false
		h.corners = slices.Insert(h.corners, i, c)
	}
	return err
}

// breaking returns the first corner after the origin that breaks, or else the last.
func (h *hull) breaking(t threshold) int {
	i := min(1, len(h.corners)-1)
	for i < len(h.corners)-1 && !t.brokenBy(h.corners[i].violation) {
		i++
	}
	return i
}

// refine finds the two corners around the threshold, and then enough others for a smooth curve.
func (h *hull) refine(t threshold) error {
	const mostAtThreshold, mostElsewhere = 60, 24
	for range mostAtThreshold {
		if i := h.breaking(t); i > 0 && !h.corners[i].last {
			if err := h.split(i); err != nil {
				return err
			}
		}
	}
	for range min(mostElsewhere, layerWork/4/(len(h.Target)+1)) {
		widest, area := 0, 0.0
		for i, c := range h.corners[1:] {
			if box := (c.violation - h.corners[i].violation) * (c.price - h.corners[i].price); !c.last && box > area {
				widest, area = i+1, box
			}
		}
		if widest == 0 {
			break
		}
		if err := h.split(widest); err != nil {
			return err
		}
	}
	return nil
}

func (h *hull) prices() []Price {
	var prices []Price
	for _, c := range h.corners {
		prices = append(prices, Price{c.violation, c.price})
	}
	return prices
}

// mixture returns the two corners that the cheapest attack mixes, and the weight of the second,
// which breaks. If that weight would leave nothing to show, as when θ is 0, it is 1.
func (h *hull) mixture(t threshold) (low, high corner, weight float64) {
	i := h.breaking(t)
	low, high = h.corners[max(0, i-1)], h.corners[i]
	if i == 0 {
		return low, high, 1
	}
	weight = max(0, min(1, (t.theta-low.violation)/(high.violation-low.violation)))
	if t.tie(low.violation) && low.price == 0 {
		weight = 1
	}
	return low, high, weight
}
