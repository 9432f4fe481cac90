package model

// Controllers returns the names of the players who together are Player 1.
func (g *Game) Controllers() []string {
	names := []string{}
	for player, controls := range g.controllers {
		if controls {
			names = append(names, g.players[player])
		}
	}
	return names
}
