package conform

// For the tests outside the package, which edit cases.
var (
	QuestionOf = questionOf
	NearTie    = Case.nearTie
	SketchOf   = Case.sketch
)
