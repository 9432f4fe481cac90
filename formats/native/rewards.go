package native

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// ownReward is the key of a state's own reward among those of its moves, which all have names.
const ownReward = ""

// rewardKey returns how a file calls the structure at a place.
func rewardKey(name string, place int) string { return cmp.Or(name, "#"+strconv.Itoa(place+1)) }

// earning is a reward that waits for its move to be added.
type earning struct {
	structure *model.RewardsBuilder
	reward    rational.Number
}

// structure returns the one that a key names, which is declared on first mention.
func (r *gameReader) structure(key value) *model.RewardsBuilder {
	if structure := r.rewards[string(key.Bytes())]; structure != nil {
		return structure
	}
	key.Expect(jsontree.String, "the name of a reward structure")
	key.Check(source.CheckRewards(len(r.rewards)+1, len(r.names)))
	name := key.Text()
	if name == rewardKey("", len(r.rewards)) {
		name = ""
	}
	r.rewards[key.Text()] = r.builder.AddRewards(name)
	return r.rewards[key.Text()]
}

// markAveraged reads the list of the structures whose rewards are means over the outcomes of a move.
func (r *gameReader) markAveraged(list value) {
	for name := range list.Items() {
		structure := r.rewards[name.Text()]
		if structure == nil {
			name.Failf("there is no reward structure %s%s", source.Quote(name.Text()),
				suggest.Among(name.Text(), "structures", slices.Sorted(maps.Keys(r.rewards))))
		}
		structure.MarkAveraged()
	}
}

// readRewards sets the rewards of the current state, and returns those of its moves by name.
func (r *gameReader) readRewards(rewards, actions, disturbances value) (earnings map[string][]earning) {
	for key, stated := range rewards.Members() {
		structure := r.structure(key)
		if stated.Kind() != jsontree.Object {
			structure.SetState(stated.Short("a reward"))
		}
		for move, number := range stated.Members() {
			x := number.Short("a reward")
			if earnings == nil {
				earnings = noEarnings(actions, disturbances)
			}
			switch earlier, known := earnings[move.Text()]; {
			case move.Text() == ownReward:
				structure.SetState(x)
			case known:
				earnings[move.Text()] = append(earlier, earning{structure, x})
			default:
				move.Failf("state %s has no move %s%s", r.names[r.current], source.Quote(move.Text()),
					suggest.Among(move.Text(), "moves", slices.Sorted(maps.Keys(earnings))))
			}
		}
	}
	return earnings
}

func noEarnings(actions, disturbances value) map[string][]earning {
	earnings := map[string][]earning{}
	for _, moves := range []value{actions, disturbances} {
		for key := range moves.Members() {
			earnings[key.Text()] = nil
		}
	}
	return earnings
}

func (g gameWriter) stateRewards(keys *sequence, s model.State) error {
	structures := g.separated("{", ", ")
	for i, r := range g.rewards {
		names, earned, err := g.earnings(r, s)
		if err != nil {
			return err
		}
		if len(names) == 0 {
			continue
		}
		if structures.nextUnder(keys, "rewards").key(rewardKey(r.Name(), i)); slices.Equal(names, []string{ownReward}) {
			g.earned(earned[ownReward])
			continue
		}
		members := g.separated("{", ", ")
		for _, name := range names {
			members.next().key(name).earned(earned[name])
		}
		members.end("}")
	}
	structures.end("}")
	return nil
}

// earnings returns the names under which s earns something, and what each earns.
func (g gameWriter) earnings(r *model.Rewards, s model.State) (names []string, earned map[string]rational.Number, err error) {
	if earned = map[string]rational.Number{ownReward: r.OfState(s)}; !r.OfState(s).IsZero() {
		names = append(names, ownReward)
	}
	for m, end := g.game.Moves(s); m < end && r.HasMoveRewards(); m++ {
		if g.game.Cost(m) == 0 && g.loopsByDefault(s) {
			continue
		}
		name, x := g.game.MoveName(s, m), r.OfMove(m)
		if other, shared := earned[name]; shared && !other.Equal(x) {
			return nil, nil, fmt.Errorf("in state %s an action and a disturbance are both called %q, and their rewards differ", g.game.Name(s), name)
		} else if !shared && !x.IsZero() {
			names = append(names, name)
		}
		earned[name] = x
	}
	return names, earned, nil
}

func (p printer) earned(x rational.Number) {
	if n, whole := x.Int64(); whole && x.BitLen() <= 53 { // which every reader of JSON keeps
		p.integer(n)
	} else {
		p.number(x)
	}
}
