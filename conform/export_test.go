package conform

// For the tests outside the package, which edit cases.
var (
	QuestionOf = questionOf
	AskOracle  = (*Case).askOracle
	Ask        = Case.ask
	NearTie    = Case.nearTie
	SketchOf   = Case.sketch
)
