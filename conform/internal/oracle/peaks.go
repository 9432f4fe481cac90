package oracle

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Peaks returns the distinct heights of the local maxima, from left to right, of the function that
// engines maximise in expected synthesis: of λ, the best strategy's least price + λ·(θ − violation).
// It requires a finite breaking point. No answer of the oracle depends on it; it tells which cases
// defeat a line search.
func (s *Solver) Peaks(goal model.Objective) []rational.Number {
	theta := goal.Threshold()
	var offers [][]Offer
	var slopes []rational.Number // where a strategy's own function can have its top
	for _, menu := range s.Menus {
		own := menu.Offers(model.Finite)
		offers = append(offers, own)
		for i, low := range own {
			for _, high := range own[i+1:] {
				if low.Violation.Cmp(theta) < 0 && high.Violation.Cmp(theta) >= 0 {
					slopes = append(slopes, high.Price.Sub(low.Price).Div(high.Violation.Sub(low.Violation)))
				}
			}
		}
	}
	var tops, peaks []rational.Number
	for _, menu := range s.Menus {
		top, _ := menu.Expected(goal)
		tops = append(tops, top.Value)
	}
	for _, lambda := range Distinct(slopes) {
		var height rational.Number
		heights := make([]rational.Number, len(offers))
		for i := range offers {
			heights[i] = lagrangian(offers[i], theta, lambda)
			height = greater(height, heights[i])
		}
		peak := height.Sign() > 0 && !slices.ContainsFunc(peaks, height.Equal)
		for i := range offers { // each strategy that is best here must be at its own top
			peak = peak && (!heights[i].Equal(height) || tops[i].Equal(height))
		}
		if peak {
			peaks = append(peaks, height)
		}
	}
	return peaks
}

func lagrangian(offers []Offer, theta, lambda rational.Number) (least rational.Number) {
	for i, offer := range offers {
		if value := addProduct(offer.Price, lambda, theta.Sub(offer.Violation)); i == 0 || value.Cmp(least) < 0 {
			least = value
		}
	}
	return least
}
