// Package formats loads models, properties and strategies from files of any format that Brink
// reads, and saves games in those that it writes. docs/formats.md describes them.
//
// [Load] tells the format by content, builds the game and applies the options:
//
//	m, err := formats.Load(ctx, "drone.prism", formats.Options{
//		Constants: []string{"N=14,SKEW=0"},
//		Disturb:   []string{"gust_*"},
//		Property:  `P>0.1 [F "home"]`,
//	})
//	objective, err := m.Objective()
//	strategy, err := m.Strategy("along-the-fence.json")
//
// Every file may be compressed, and in any common encoding; the path "-" is standard input.
// An error names the file, the place and the cause. One that reports a limit wraps [model.ErrLimit].
package formats
