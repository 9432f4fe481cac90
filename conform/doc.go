// Package conform tests an implementation of breaking points against brute force.
//
// [Test] does it all in one call from a Go test, and [Run] does the same for any caller: they put
// the worked cases and then generated ones to an [Implementation], and shrink what it gets wrong.
// [Command] makes an implementation of another program.
//
// The parts serve other properties too. [Generator] draws aimed cases, by number or through gopter;
// [Shrink] lists the simpler versions of a case; [Evaluate], [Synthesize] and [Guarantee] are the
// oracle for tiny games, which has no algorithm in common with Brink's engines.
package conform
