package prism

import (
	"cmp"
	"maps"
	"slices"

	"github.com/brink/brink/model"
)

const (
	nobody  = -1
	unnamed = 0 // the place of "" in program.actions
)

// slot stands for the commands of one module that have one action, or none.
type slot struct {
	module *module
	number int   // in order of first appearance
	leads  []int // the synchronisations whose first slot it is
}

// synchronisation is one way to move: a command from each of its slots, all at once.
type synchronisation struct {
	action string
	slots  []*slot
	owner  int // a player, or nobody

	actionNumber int32 // its place in program.actions
}

// synchronise lists the ways to move in PRISM's order: those without a name, then action by action.
func (p *program) synchronise(whole process) {
	p.actions = []string{unnamed: ""}
	for _, action := range slices.Sorted(maps.Keys(whole)) {
		if action != "" {
			p.actions = append(p.actions, action)
		}
		for _, slots := range whole[action] {
			p.syncs = append(p.syncs, synchronisation{action, slots, nobody, int32(len(p.actions) - 1)})
		}
	}
	slices.SortStableFunc(p.syncs, func(x, y synchronisation) int {
		return cmp.Or(cmp.Compare(bit(x.action != ""), bit(y.action != "")), cmp.Compare(x.slots[0].number, y.slots[0].number))
	})
	for i, sync := range p.syncs {
		sync.slots[0].leads = append(sync.slots[0].leads, i)
	}
}

// assignPlayers gives each move its owner: that of its action or, without one, that of its module.
func (p *program) assignPlayers() {
	players := p.syntax.players
	switch {
	case len(players) > 0 && !p.isGame():
		fail(players[0].name.at, "only a model of the type smg has players")
	case len(players) == 0 && p.isGame():
		fail(p.syntax.kind.at, "an smg needs players, as in: player robot [move], arm endplayer")
	case len(players) > model.MaxPlayers:
		failLimit(players[0].name.at, "a game has at most %d players", model.MaxPlayers)
	}
	moduleOwners, actionOwners := map[string]int{}, map[string]int{}
	for _, m := range p.modules {
		moduleOwners[m.name.text] = nobody
		for action := range m.slots {
			actionOwners[action] = nobody
		}
	}
	for _, sync := range p.syncs {
		actionOwners[sync.action] = nobody
	}
	for _, player := range players {
		if slices.Contains(p.players, player.name.text) {
			fail(player.name.at, "two players are named %v", player.name)
		}
		p.players = append(p.players, player.name.text)
		p.claim(player.modules, "module", moduleOwners)
		p.claim(player.actions, "action", actionOwners)
	}
	for i := range p.syncs {
		sync := &p.syncs[i]
		if sync.owner = actionOwners[sync.action]; sync.action == "" {
			sync.owner = moduleOwners[sync.slots[0].module.name.text]
		}
	}
}

// claim gives the named modules or actions to the latest player.
func (p *program) claim(names []token, what string, owners map[string]int) {
	player := len(p.players) - 1
	for _, name := range names {
		earlier, known := owners[name.text]
		if !known {
			failUnknown(name, what, owners)
		}
		if earlier != nobody && earlier != player {
			fail(name.at, "the %s %v already belongs to the player %q", what, name, p.players[earlier])
		}
		owners[name.text] = player
	}
}
