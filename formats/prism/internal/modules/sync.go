package modules

import (
	"cmp"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/model"
)

// synchronise lists the ways to move in PRISM's order: those without a name, then action by action.
func (p *compiler) synchronise(whole process) {
	for _, action := range slices.Sorted(maps.Keys(whole)) {
		for _, slots := range whole[action] {
			p.Syncs = append(p.Syncs, network.Sync{Action: action, Slots: slots})
		}
	}
	slices.SortStableFunc(p.Syncs, func(x, y network.Sync) int {
		return cmp.Or(cmp.Compare(expr.Bit(x.Action != ""), expr.Bit(y.Action != "")), cmp.Compare(x.Slots[0], y.Slots[0]))
	})
}

// actions returns those of the modules, and those that the system has renamed them to so far.
func (p *compiler) actions() map[string]bool {
	actions := map[string]bool{}
	for _, m := range p.modules {
		for action := range m.slots {
			actions[action] = true
		}
	}
	for _, sync := range p.Syncs {
		actions[sync.Action] = true
	}
	return actions
}

// assignPlayers gives each move its owner: that of its action or, without one, that of its module.
func (p *compiler) assignPlayers() {
	players := p.syntax.Players
	switch {
	case len(players) > 0 && !p.syntax.Kind.Is("smg"):
		expr.Fail(players[0].Name.At, "only a model of the type smg has players")
	case len(players) == 0 && p.syntax.Kind.Is("smg"):
		expr.Fail(p.syntax.Kind.At, "an smg needs players, as in: player robot [move], arm endplayer")
	case len(players) > model.MaxPlayers:
		expr.FailLimit(players[0].Name.At, "a game has at most %d players", model.MaxPlayers)
	}
	moduleOwners, actionOwners := map[string]int{}, map[string]int{}
	for _, m := range p.modules {
		moduleOwners[m.name.Text] = network.Nobody
	}
	for action := range p.actions() {
		actionOwners[action] = network.Nobody
	}
	for _, player := range players {
		if slices.Contains(p.Players, player.Name.Text) {
			expr.Fail(player.Name.At, "two players are named %v", player.Name)
		}
		p.Players = append(p.Players, player.Name.Text)
		p.claim(player.Modules, "module", moduleOwners)
		p.claim(player.Actions, "action", actionOwners)
	}
	for i := range p.Syncs {
		sync := &p.Syncs[i]
		if sync.Owner = actionOwners[sync.Action]; sync.Action == "" {
			sync.Owner = moduleOwners[p.slots[sync.Slots[0]].name.Text]
		}
	}
}

// claim gives the named modules or actions to the latest player.
func (p *compiler) claim(names []lex.Token, what string, owners map[string]int) {
	player := len(p.Players) - 1
	for _, name := range names {
		earlier, known := owners[name.Text]
		if !known {
			lex.FailUnknown(name, what, owners)
		}
		if earlier != network.Nobody && earlier != player {
			expr.Fail(name.At, "the %s %v already belongs to the player %q", what, name, p.Players[earlier])
		}
		owners[name.Text] = player
	}
}
