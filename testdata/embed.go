// Package testdata embeds the worked cases, so that an installed binary can test others with them.
package testdata

import "embed"

// Worked holds the files worked/*.json.
//
//go:embed worked/*.json
var Worked embed.FS
