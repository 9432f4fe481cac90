package drn

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// readRewards reads "[1, 2]" at the start of text, if it is there, and returns the rest.
func (r *reader) readRewards(text []byte, use func(*peer.Rewards, rational.Number)) ([]byte, error) {
	if !bytes.HasPrefix(text, []byte("[")) {
		return text, nil
	}
	list, rest, closed := bytes.Cut(text[1:], []byte("]"))
	if !closed {
		return nil, errors.New(`the rewards lack their "]"`)
	}
	if len(bytes.TrimSpace(list)) == 0 {
		return rest, nil
	}
	count := bytes.Count(list, []byte(",")) + 1
	if r.rewards == nil {
		if err := r.declareRewards(count); err != nil {
			return nil, err
		}
	}
	if count != len(r.rewards) {
		return nil, fmt.Errorf("%s lists %d rewards for the %d structures of \"@reward_models\"; a comma parts them, and a decimal has a point",
			source.Quote(list), count, len(r.rewards))
	}
	for _, structure := range r.rewards {
		var item []byte
		item, list, _ = bytes.Cut(list, []byte(","))
		item, err := r.resolve(bytes.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		x, err := r.DecimalReward(item)
		if err != nil {
			return nil, err
		}
		use(structure, x)
	}
	return rest, nil
}

// declareRewards needs the length of a list, since the header cannot show how many structures have no name.
func (r *reader) declareRewards(count int) error {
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
		if err != nil {
			return err
		}
		r.rewards = append(r.rewards, structure)
	}
	if r.byPRISM {
		slices.Reverse(r.rewards)
	}
	return nil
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
