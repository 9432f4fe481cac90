package scc

import "slices"

// Downstream orders the vertices below n so that each comes after its next one, except once on each
// cycle. A negative next is none. If next is the likeliest successor, one Gauss–Seidel sweep in this
// order carries values along every likely path. For the sake of the cache, the order is made of few
// passes, which go down and up in turn.
func Downstream[V ~int32](n int, next func(V) V) []V {
	pass, seen := make([]int32, n), make([]bool, n)
	first := []int32{0, 0} // after counting, by pass, where it starts
	var path []V
	for root := V(n - 1); root >= 0; root-- {
		v := root
		for path = path[:0]; v >= 0 && !seen[v]; v = next(v) {
			seen[v], path = true, append(path, v)
		}
		for _, u := range slices.Backward(path) {
			if v >= 0 {
				if pass[u] = pass[v]; (pass[u]%2 == 0) != (u < v) {
					pass[u]++
				}
			}
			if int(pass[u])+1 == len(first) {
				first = append(first, 0)
			}
			first[pass[u]+1]++
			v = u
		}
	}
	for p := 1; p < len(first); p++ {
		first[p] += first[p-1]
	}
	order, ends := make([]V, n), slices.Clone(first[1:])
	for v, p := range pass {
		if p%2 == 0 {
			ends[p]--
			order[ends[p]] = V(v)
		} else {
			order[first[p]] = V(v)
			first[p]++
		}
	}
	return order
}
