package drn

import (
	"bytes"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// readRewards reads "[1, 2]" at the start of text, if it is there, and returns the rest.
func (r *reader) readRewards(text []byte, use func(*peer.Rewards, rational.Number)) []byte {
	if !bytes.HasPrefix(text, []byte("[")) {
		return text
	}
	list, rest, closed := bytes.Cut(text[1:], []byte("]"))
	if !closed {
		r.lines.Failf(`the rewards lack their "]"`)
	}
	if len(bytes.TrimSpace(list)) == 0 {
		return rest
	}
	count := bytes.Count(list, []byte(",")) + 1
	if r.rewards == nil {
		r.declareRewards(count)
	}
	if count != len(r.rewards) {
		r.lines.Failf("%s lists %d rewards for the %d structures of \"@reward_models\"; a comma parts them, and a decimal has a point",
			source.Quote(list), count, len(r.rewards))
	}
	for _, structure := range r.rewards {
		var item []byte
		item, list, _ = bytes.Cut(list, []byte(","))
		x, err := r.DecimalReward(r.resolve(bytes.TrimSpace(item)))
		r.lines.Check(err)
		use(structure, x)
	}
	return rest
}

// declareRewards needs the length of a list, since the header cannot show how many structures have no name.
func (r *reader) declareRewards(count int) {
	names := strings.Fields(r.rewardNames)
	if spaced := strings.Split(r.rewardNames, " "); len(names) == 0 {
		names = make([]string, count)
	} else if len(names) < count && count <= len(spaced) && slices.Equal(strings.Fields(strings.Join(spaced[:count], " ")), names) {
		names = spaced[:count]
	}
	if r.byPRISM { // which lists them backwards
		slices.Reverse(names)
	}
	for _, name := range names {
		structure, err := r.AddRewards(name, r.statedStates)
		r.lines.Check(err)
		r.rewards = append(r.rewards, structure)
	}
	if r.byPRISM {
		slices.Reverse(r.rewards)
	}
}

func appendRewards(line []byte, rewards []*model.Rewards, of func(*model.Rewards) rational.Number) []byte {
	separator := " ["
	for _, r := range rewards {
		line, separator = append(append(line, separator...), peer.Format(of(r))...), ", "
	}
	if len(rewards) == 0 {
		return line
	}
	return append(line, ']')
}
