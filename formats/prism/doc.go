// Package prism reads the PRISM language: models, properties and expressions over states.
//
// [Build] turns the text of an mdp, a dtmc or an smg into a game. [ParseProperty] reads a property,
// which a [Scope] turns into an objective or a query; [NewScope] does that for games from any source.
// All arithmetic is exact.
package prism
