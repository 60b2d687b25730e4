package dated

const pageSize = 1024

// A paged is a list that grows without copying, so that a large table leaves no garbage.
type paged[T any] struct {
	full [][]T
	last []T
}

func (p *paged[T]) push(v T) {
	if len(p.last) == pageSize {
		p.full, p.last = append(p.full, p.last), make([]T, 0, pageSize)
	}
	p.last = append(p.last, v)
}

func (p *paged[T]) len() int { return len(p.full)*pageSize + len(p.last) }

func (p *paged[T]) at(i int) *T {
	if page := uint(i) / pageSize; page < uint(len(p.full)) {
		return &p.full[page][uint(i)%pageSize]
	}
	return &p.last[uint(i)%pageSize]
}
