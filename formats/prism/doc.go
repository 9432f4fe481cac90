// Package prism reads the PRISM language: models, properties and expressions over states.
//
// [Build] turns the text of an mdp, a dtmc or an smg into a game. [ParseProperty] reads a property,
// which a [Scope] turns into an objective or a query; [NewScope] does that for games from any source.
// All arithmetic is exact.
//
// Text passes through four forms:
//
//	tokens → nodes (as written) → terms (names resolved, typed, constants folded) → closures
//
// Inside the package a fault in the input unwinds as a panic of type fault, as in go/parser, so that
// compiled expressions return bare values. Every exported function turns it back into an error.
package prism
