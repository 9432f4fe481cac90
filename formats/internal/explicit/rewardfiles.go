package explicit

import (
	"cmp"
	"regexp"
	"strconv"

	"github.com/brink/brink/formats/internal/source"
)

// The kinds of reward file.
const (
	ofStates = iota
	ofTransitions
)

var (
	rewardTitles     = [2]string{"State rewards", "Transition rewards"}
	rewardExtensions = [2]string{".srew", ".trew"}
	structureTitle   = regexp.MustCompile(`^#[\s\p{Zs}]*Reward structure:?[\s\p{Zs}]*["“](.*)["”]$`)
)

func structureName(line []byte) string {
	if match := structureTitle.FindSubmatch(line); match != nil {
		return string(match[1])
	}
	return ""
}

// RewardEndings returns how the names of a structure's two files end. PRISM numbers them from 1,
// unless there is only one structure; zero stands for that.
func RewardEndings(number int) [2]string {
	if number == 0 {
		return rewardExtensions
	}
	return [2]string{strconv.Itoa(number) + rewardExtensions[ofStates], strconv.Itoa(number) + rewardExtensions[ofTransitions]}
}

// rewardSection has no lines if a structure lacks that file.
type rewardSection struct {
	name  string
	lines *source.Lines
}

// findRewards reads m.srew and m.trew, or else m1.srew, m1.trew, m2.srew, … for as long as they exist.
func (s *sections) findRewards(sibling Sibling) {
	for number := 0; ; number++ {
		var pair [2]rewardSection
		for kind, ending := range RewardEndings(number) {
			if pair[kind].lines = sibling(ending); pair[kind].lines == nil {
				continue
			}
			for header := *pair[kind].lines; header.Next() && header.HasPrefix("#"); {
				pair[kind].name = cmp.Or(pair[kind].name, structureName(header.Line))
			}
		}
		found := pair != [2]rewardSection{}
		if found {
			s.rewards[ofStates], s.rewards[ofTransitions] = append(s.rewards[ofStates], pair[0]), append(s.rewards[ofTransitions], pair[1])
		}
		if found == (number == 0) {
			return
		}
	}
}
