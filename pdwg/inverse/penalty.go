package inverse

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cauchy/cauchy/internal/blocks"
	"github.com/cauchy/cauchy/internal/element"
	"github.com/cauchy/cauchy/internal/geom"
	"github.com/cauchy/cauchy/mesh"
	"github.com/cauchy/cauchy/solver"
)

const (
	// A jump between faces costs jumpWeight·k² times as much as the same rise across one face.
	jumpWeight = 20
	// levelWeight ties the levels of separate pieces loosely together.
	levelWeight = 1e-4
	// draws is the number of samples behind the uncertainty.
	draws = 256
)

// prior is the penalty xᵀRx − 2·pullᵀx on the unknown boundary, less its minimum.
// As a distribution it is normal, with the covariance R⁻¹.
type prior struct {
	factors *solver.Factorization
	// centre minimises the penalty.
	centre []float64
	// level is 1 on the pieces that touch no known value, and costs nothing. It may be nil.
	level []float64
	// noise has the covariance R in each column.
	noise *mat.Dense
}

// square is (row·x − target)², one term of the penalty, on one or two faces.
type square struct {
	faces  []int // numbered within the unknown boundary
	row    []float64
	target float64
}

func (m *Model) newPrior(ctx context.Context, known []int) (*prior, error) {
	space := m.system.Space
	size, box, measure := space.FaceLen(), geom.EmptyBox(), 0.0
	for _, face := range m.unknown {
		measure += space.Mesh().FaceMeasure(face)
		for _, v := range space.Mesh().FaceVertices(nil, face) {
			box = box.With(space.Mesh().Vertex(v))
		}
	}
	p, plain := new(prior), 1/measure
	var squares []square
	floating := slices.Repeat([]bool{true}, len(m.unknown))
	if m.config.penalty == H1 {
		scale := box.Diagonal() * box.Diagonal() / measure
		jumps := m.jumps(known, scale)
		squares, plain = append(m.slopes(scale), jumps...), levelWeight/measure
		if anchor(floating, jumps); slices.Contains(floating, true) {
			p.level = make([]float64, size*len(m.unknown))
		}
	}
	for i, face := range m.unknown {
		for j := 0; floating[i] && j < size; j++ {
			squares = append(squares, square{faces: []int{i}, row: make([]float64, size)})
			squares[len(squares)-1].row[j] = math.Sqrt(plain)
		}
		if floating[i] && p.level != nil {
			p.level[i*size] = math.Sqrt(space.Mesh().FaceMeasure(face))
		}
	}
	return p, p.assemble(ctx, squares, len(m.unknown), size, m.system.Workers)
}

func (p *prior) assemble(ctx context.Context, squares []square, faces, size, workers int) error {
	matrix, err := blocks.FromCliques(slices.Repeat([]int32{int32(size)}, faces), len(squares), func(dst []int, i int) []int {
		return append(dst[:0], squares[i].faces...)
	})
	if err != nil {
		return err
	}
	pull, random := make([]float64, faces*size), rand.New(rand.NewPCG(1, 2))
	p.noise = mat.NewDense(len(pull), draws, nil)
	var outer []float64
	normals := make([]float64, draws)
	for _, s := range squares {
		fillNormal(normals, random)
		outer = outer[:0]
		for i, a := range s.row {
			at := s.faces[i/size]*size + i%size
			pull[at] += a * s.target
			floats.AddScaled(p.noise.RawRowView(at), a, normals)
			for _, b := range s.row {
				outer = append(outer, a*b)
			}
		}
		matrix.Add(s.faces, outer)
	}
	if p.factors, err = solver.Factorize(ctx, matrix.Matrix, solver.WithWorkers(workers), solver.WithKernelTolerance(0)); err != nil {
		return err
	}
	p.centre, _, err = p.factors.Solve(ctx, pull)
	return err
}

func fillNormal(dst []float64, random *rand.Rand) {
	for i := range dst {
		dst[i] = random.NormFloat64()
	}
}

// slopes returns the terms of scale·∫|∇x|² on each face.
func (m *Model) slopes(scale float64) (squares []square) {
	l := element.Local{Space: m.system.Space}
	gradients := make([]mesh.Point, l.FaceLen())
	for i, face := range m.unknown {
		rule := l.FaceRule(face, 2*l.Degree()-2)
		for q, weight := range rule.Weights {
			l.FaceBasis(face).Gradients(gradients, rule.Point(q))
			for axis := range l.Dim() {
				s := square{faces: []int{i}}
				for _, g := range gradients {
					s.row = append(s.row, math.Sqrt(scale*weight)*geom.Component(g, axis))
				}
				squares = append(squares, s)
			}
		}
	}
	return squares
}

// jumps returns the terms that join the unknown faces to each other and to the
// known ones, along the ridges between them: edges in 3D, vertices in 2D.
func (m *Model) jumps(known []int, scale float64) (squares []square) {
	space := m.system.Space
	grid, last := space.Mesh(), map[[2]int]int{}
	for i, face := range slices.Concat(m.unknown, known) {
		vertices := grid.FaceVertices(nil, face)
		for c, v := range vertices {
			ridge := [2]int{v, v}
			if space.Dim() == 3 {
				next := vertices[(c+1)%len(vertices)]
				ridge = [2]int{min(v, next), max(v, next)}
			}
			other, shared := last[ridge]
			if i < len(m.unknown) {
				last[ridge] = i
			}
			if !shared {
				continue
			}
			points, weights := []mesh.Point{grid.Vertex(v)}, []float64{1}
			if space.Dim() == 3 {
				points, weights = geom.ReferenceRule(1, 2*space.Degree()).Map(nil, nil, []geom.Simplex{{grid.Vertex(ridge[0]), grid.Vertex(ridge[1])}})
			}
			width := (grid.FaceMeasure(face) + grid.FaceMeasure(m.unknown[other])) / 2 / floats.Sum(weights)
			for q, x := range points {
				weight := float64(space.Degree()) * math.Sqrt(scale*jumpWeight*weights[q]/width)
				s, far := square{faces: []int{other}, row: faceTerm(space, m.unknown[other], x, weight).weights}, faceTerm(space, face, x, -weight)
				if i < len(m.unknown) {
					s.faces, s.row = append(s.faces, i), append(s.row, far.weights...)
				} else {
					s.target = -probe{far}.apply(space, m.system.Data.Value)
				}
				squares = append(squares, s)
			}
		}
	}
	return squares
}

// anchor clears floating for the faces that a chain of jumps joins to a known value.
func anchor(floating []bool, jumps []square) {
	neighbours := make([][]int, len(floating))
	var stack []int
	for _, s := range jumps {
		if f := s.faces; len(f) == 1 {
			stack = append(stack, f[0])
		} else {
			neighbours[f[0]], neighbours[f[1]] = append(neighbours[f[0]], f[1]), append(neighbours[f[1]], f[0])
		}
	}
	for len(stack) > 0 {
		face := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; floating[face] {
			floating[face], stack = false, append(stack, neighbours[face]...)
		}
	}
}

// removeLevel takes the level out of each column, and returns the products with it.
// The level is an eigenvector of R, so that commutes with R⁻¹.
func (p *prior) removeLevel(columns *mat.Dense) []float64 {
	if p.level == nil {
		return nil
	}
	level := mat.NewVecDense(len(p.level), p.level)
	var products mat.VecDense
	products.MulVec(columns.T(), level)
	columns.RankOne(columns, -1/mat.Dot(level, level), level, &products)
	return products.RawVector().Data
}
