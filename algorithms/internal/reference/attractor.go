package reference

// attractor grows the set of vertices from which the side in a hurry, the one that loses by an
// endless run, can force progress with positive probability while both sides keep to tight options.
type attractor struct {
	chosen  choices
	into    [][]edge // by vertex, the tight options that may lead to it
	ends    []edge   // the tight options that end the game
	missing []int    // by vertex, how many more options must make progress; 0 inside the set
	counted map[edge]bool
	order   []int
}

type edge struct{ vertex, option int }

func newAttractor(g *gadgetGame, tight [][]int) *attractor {
	n := len(g.vertices)
	a := &attractor{chosen: firstOptions(tight), into: make([][]edge, n), missing: make([]int, n), counted: map[edge]bool{}}
	for v, options := range tight {
		a.missing[v] = len(options)
		if inAHurry := g.vertices[v].maximises != g.arena.EndlessWins; inAHurry {
			a.missing[v] = 1
		}
		for _, i := range options {
			successors := g.vertices[v].options[i].next
			if len(successors) == 0 {
				a.ends = append(a.ends, edge{v, i})
			}
			for _, next := range successors {
				a.into[next.vertex] = append(a.into[next.vertex], edge{v, i})
			}
		}
	}
	return a
}

func (a *attractor) join(v int) { a.missing[v], a.order = 0, append(a.order, v) }

func (a *attractor) count(edges []edge) {
	for _, e := range edges {
		if a.missing[e.vertex] == 0 || a.counted[e] {
			continue
		}
		a.counted[e] = true
		if a.missing[e.vertex]--; a.missing[e.vertex] == 0 {
			a.chosen[e.vertex] = e.option
			a.join(e.vertex)
		}
	}
}

// close adds every vertex that it can, and returns the size of the set.
func (a *attractor) close() int {
	a.count(a.ends)
	for next := 0; next < len(a.order); next++ {
		a.count(a.into[a.order[next]])
	}
	return len(a.order)
}
