package conform

// For the tests outside the package, which edit cases.
var (
	QuestionOf = questionOf
	SketchOf   = Case.sketch
)
