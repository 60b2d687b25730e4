// Package scratch recycles working slices. A fit needs a megabyte of them for each series, and fresh memory cost a fifth of its time.
package scratch

import "sync"

// A Pool holds slices that are no longer in use. It is safe for concurrent use.
type Pool[T any] struct{ idle sync.Pool }

// Floats is the pool that all packages share.
var Floats Pool[float64]

// Get returns n zeros. The caller may keep them.
func (p *Pool[T]) Get(n int) []T {
	s, ok := p.idle.Get().(*[]T)
	if !ok || cap(*s) < n {
		return make([]T, n, n+n/64+1) // room for the next, which is often a day longer
	}
	clear((*s)[:n])
	return (*s)[:n]
}

// Put takes back slices to which nothing refers any more.
func (p *Pool[T]) Put(unused ...[]T) {
	for _, s := range unused {
		p.idle.Put(&s)
	}
}
