package inverse

import (
	"encoding/binary"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// spectrum is the eigendecomposition that serves every frame and every α, for one
// set of weights W on the probes. A dead probe has the weight 0.
type spectrum struct {
	live int
	// values are those of W·kernel·W away from the weighted readings of the level.
	values []float64
	// modes are its eigenvectors, times W.
	modes *mat.Dense
	// leveller takes readings that the level alone explains to that level. It may be nil.
	leveller []float64
}

// keptSpectra bounds the cache, for series whose dead sensors keep changing.
const keptSpectra = 16

func (m *Model) spectrum(weights []float64) (*spectrum, error) {
	key, _ := binary.Append(nil, binary.LittleEndian, weights) // fails only for other types
	m.lock.Lock()
	get := m.spectra[string(key)]
	if get == nil {
		if m.spectra == nil || len(m.spectra) >= keptSpectra {
			m.spectra = map[string]func() (*spectrum, error){}
		}
		get = sync.OnceValues(func() (*spectrum, error) { return m.decompose(weights) })
		m.spectra[string(key)] = get
	}
	m.lock.Unlock()
	return get()
}

func (m *Model) decompose(weights []float64) (*spectrum, error) {
	var live []int
	for i, w := range weights {
		if w > 0 {
			live = append(live, i)
		}
	}
	n, s := len(live), &spectrum{live: len(live)}
	k, level := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for a, i := range live {
		for b, j := range live[:a+1] {
			k.SetSym(a, b, weights[i]*weights[j]*(m.kernel.At(i, j)+m.kernel.At(j, i))/2)
		}
		if m.level != nil {
			level.SetVec(a, weights[i]*m.levelReadings[i])
		}
	}
	// The readings of a level of 1 are at most about 1; those that are round-off cannot tell it.
	first := 0
	if length := mat.Norm(level, 2); length > 1e-10 {
		first, s.leveller = 1, make([]float64, len(weights))
		for a, i := range live {
			s.leveller[i] = weights[i] * level.AtVec(a) / (length * length)
		}
		// From here level is the Householder vector that turns it into the first axis.
		level.SetVec(0, level.AtVec(0)+math.Copysign(length, level.AtVec(0)))
		level.ScaleVec(math.Sqrt2/mat.Norm(level, 2), level)
		var image mat.VecDense
		image.MulVec(k, level)
		image.AddScaledVec(&image, -mat.Dot(&image, level)/2, level)
		k.RankTwo(k, -1, level, &image)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(k.SliceSym(first, n), true) {
		return nil, fmt.Errorf("%w: the eigenvalues of the sensors' responses do not converge", ErrSetup)
	}
	s.values = eigen.Values(nil)
	for j, v := range s.values {
		s.values[j] = max(v, 0)
	}
	if first == 0 && floats.Max(s.values) < 1e-24 {
		return nil, fmt.Errorf("%w: no live sensor responds to the unknown boundary", ErrSetup)
	}
	vectors := mat.NewDense(n, n-first, nil)
	eigen.VectorsTo(vectors.Slice(first, n, 0, n-first).(*mat.Dense))
	if first == 1 {
		var products mat.VecDense
		products.MulVec(vectors.T(), level)
		vectors.RankOne(vectors, -1, level, &products)
	}
	s.modes = mat.NewDense(len(weights), n-first, nil)
	for a, i := range live {
		floats.ScaleTo(s.modes.RawRowView(i), weights[i], vectors.RawRowView(a))
	}
	return s, nil
}

// fit returns, for each column of readings less base, the w of x = c·level + gains·w,
// with c as one more row.
func (m *Model) fit(s *spectrum, alpha float64, readings *mat.Dense) *mat.Dense {
	var amplitudes, rest mat.Dense
	amplitudes.Mul(s.modes.T(), readings)
	for j, v := range s.values {
		floats.Scale(1/(v+alpha), amplitudes.RawRowView(j))
	}
	n, columns := readings.Dims()
	result := mat.NewDense(n+1, columns, nil)
	w := result.Slice(0, n, 0, columns).(*mat.Dense)
	if w.Mul(s.modes, &amplitudes); s.leveller != nil {
		rest.Mul(m.kernel, w)
		rest.Sub(readings, &rest)
		mat.NewVecDense(columns, result.RawRowView(n)).MulVec(rest.T(), mat.NewVecDense(n, s.leveller))
	}
	return result
}

// expand returns table·w + level·c for the result of fit.
func expand(table *mat.Dense, level []float64, fitted *mat.Dense) *mat.Dense {
	n, columns := fitted.Dims()
	var result mat.Dense
	if result.Mul(table, fitted.Slice(0, n-1, 0, columns)); level != nil {
		result.RankOne(&result, 1, mat.NewVecDense(len(level), level), fitted.RowView(n-1))
	}
	return &result
}
