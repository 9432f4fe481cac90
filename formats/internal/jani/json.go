package jani

import (
	"bytes"
	"iter"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

type value = jsontree.Value

// Resembles reports whether a text that starts as a JSON object is meant as JANI.
func Resembles(text []byte) bool {
	for rest, found := text, true; found; {
		if _, rest, found = bytes.Cut(rest, []byte(`"jani-version"`)); bytes.HasPrefix(bytes.TrimSpace(rest), []byte(":")) {
			return true
		}
	}
	return false
}

// object is a JSON object whose keys are all known.
type object struct {
	value
	what string
}

// asObject admits the given keys, a comment, and the keys that tools keep for themselves.
func asObject(v value, what string, keys ...string) object {
	v.Expect(jsontree.Object, what)
	for key := range v.Members() {
		name := key.Bytes()
		known := slices.ContainsFunc(keys, func(k string) bool { return k == string(name) })
		if !known && string(name) != "comment" && !bytes.HasPrefix(name, []byte("x-")) {
			key.FailUnknown(what, keys)
		}
	}
	return object{v, what}
}

func (o object) need(key string) value {
	v := o.Get(key)
	if !v.Exists() {
		o.Failf("%s needs the key %q", o.what, key)
	}
	return v
}

// items yields the items of a list that may be absent.
func (o object) items(key string) iter.Seq[value] {
	v := o.Get(key)
	v.Expect(jsontree.List, `"`+key+`"`)
	return v.Items()
}

// some returns the items of a list that must have one.
func (o object) some(key string) []value {
	items := slices.Collect(o.items(key))
	if len(items) == 0 {
		o.need(key).Failf("%q must not be empty", key)
	}
	return items
}

func (o object) flag(key string) bool {
	v := o.Get(key)
	v.Expect(jsontree.Bool, `"`+key+`"`)
	return v.Text() == "true"
}

// wrapped returns the expression in "key": {"exp": …}, which may be absent.
func (o object) wrapped(key string) value {
	v := o.Get(key)
	if v.Exists() {
		v = asObject(v, `"`+key+`"`, "exp").need("exp")
	}
	return v
}

func asName(v value) string {
	v.Expect(jsontree.String, "a name")
	name := v.Text()
	if name == "" {
		v.Failf("a name must not be empty")
	}
	return name
}

// declare enters an item under a name that is not taken.
func declare[T any](table map[string]T, name value, what string, item T) {
	if _, taken := table[asName(name)]; taken {
		name.Failf("the %s %s is declared twice", what, source.Quote(name.Text()))
	}
	table[name.Text()] = item
}

func find[T any](table map[string]T, name value, what string) T {
	item, known := table[asName(name)]
	if !known {
		name.Failf("unknown %s %s%s", what, source.Quote(name.Text()), suggest.Closest(name.Text(), slices.Sorted(maps.Keys(table))))
	}
	return item
}

// refuse raises the fault of what JANI allows and Brink does not.
func refuse(at value, what, instead string) {
	at.Failf("%s is %w; %s", what, model.ErrUnsupported, instead)
}
