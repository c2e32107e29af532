package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Curve is what the rules choose from: each quantity for each α that was tried.
type Curve struct {
	// Alpha rises, over the whole range in which round-off lets the result change.
	Alpha []float64
	// Misfit is as in [Reconstruction], and Penalty the root of the penalty.
	Misfit, Penalty []float64
	// GCV and Likelihood are the scores that robust generalised cross-validation and
	// the weighted generalised maximum likelihood minimise, as roots in the unit of the readings.
	GCV, Likelihood []float64
}

const (
	// α runs over these powers of ten, relative to the largest eigenvalue.
	lowestPower, highestPower = -14, 3
	stepsPerDecade            = 16
	robustness                = 0.1 // γ
	// Chance can make the noise in a weak mode look like signal, and fitting it is
	// ruinous. So the likelihood is weighted: once α is freeRange times below the
	// largest eigenvalue, each further factor e must gain caution in −2·log likelihood.
	caution, freeRange = 4, 30
)

// scores are a Curve's entries at one α, with the degrees of freedom left to the misfit.
type scores struct{ misfit, penalty, gcv, likelihood, freedom float64 }

// score takes the readings' amplitude in each mode.
func (s *spectrum) score(amplitudes []float64, alpha float64) (c scores) {
	unit := floats.Norm(amplitudes, math.Inf(1))
	fitted := float64(s.live - len(s.values))
	var logarithms float64
	for j, v := range s.values {
		left, square := alpha/(v+alpha), 0.0
		if unit > 0 {
			square = amplitudes[j] / unit * (amplitudes[j] / unit)
		}
		c.misfit += left * left * square
		c.penalty += v / (v + alpha) / (v + alpha) * square
		c.likelihood += left * square
		c.freedom, fitted, logarithms = c.freedom+left, fitted+(1-left)*(1-left), logarithms+math.Log(left)
	}
	n := float64(s.live)
	c.misfit, c.penalty = unit*math.Sqrt(c.misfit), unit*math.Sqrt(c.penalty)
	c.gcv = c.misfit * n / c.freedom * math.Sqrt(robustness+(1-robustness)*fitted/n)
	modes := len(s.values)
	logarithms -= min(caution, float64(modes)/8) * math.Log1p(s.values[modes-1]/freeRange/alpha)
	c.likelihood = unit * math.Sqrt(c.likelihood*math.Exp(-logarithms/float64(modes)))
	return c
}

func (s *spectrum) curve(amplitudes []float64) (c Curve) {
	largest := max(slices.Max(s.values), 1e-24)
	for step := lowestPower * stepsPerDecade; step <= highestPower*stepsPerDecade; step++ {
		alpha := largest * math.Pow(10, float64(step)/stepsPerDecade)
		at := s.score(amplitudes, alpha)
		c.Alpha, c.Misfit, c.Penalty = append(c.Alpha, alpha), append(c.Misfit, at.misfit), append(c.Penalty, at.penalty)
		c.GCV, c.Likelihood = append(c.GCV, at.gcv), append(c.Likelihood, at.likelihood)
	}
	return c
}

// choose returns a rule's index in the curve. Noise is the misfit that the true values would have.
func (c Curve) choose(rule Rule, noise float64, live int) int {
	switch rule {
	case RobustGCV:
		return lastMinimum(c.GCV)
	case LCurve:
		return c.corner()
	case Discrepancy:
		within := func(deviations float64) int {
			above, _ := slices.BinarySearch(c.Misfit, noise*(1+deviations/math.Sqrt(2*float64(live))))
			return max(above-1, 0)
		}
		// One frame in forty has errors beyond two deviations, and fitting those is ruinous.
		return max(within(2), min(within(5), c.choose(Safe, noise, live)))
	default:
		return max(lastMinimum(c.GCV), lastMinimum(c.Likelihood))
	}
}

// lastMinimum takes the last of the scores that differ from the least by round-off.
func lastMinimum(scores []float64) int {
	least, i := slices.Min(scores), len(scores)-1
	for scores[i] > least*(1+1e-9) {
		i--
	}
	return i
}

// corner returns the point where the L-curve turns most. The turn is measured
// between chords of a fixed length, which passes over the small kinks of single modes.
func (c Curve) corner() int {
	const chord = 0.15
	at := func(i int) complex128 { return complex(math.Log(c.Misfit[i]), math.Log(c.Penalty[i])) }
	reach := func(i, step int) (complex128, bool) {
		for j := i + step; j >= 0 && j < len(c.Alpha); j += step {
			if d := at(j) - at(i); math.Hypot(real(d), imag(d)) >= chord {
				return d, true
			}
		}
		return 0, false
	}
	best, sharpest := 0, 0.0
	for i := range c.Alpha {
		back, before := reach(i, -1)
		ahead, after := reach(i, 1)
		if turn := -ahead / back; before && after && math.Atan2(imag(turn), real(turn)) >= sharpest {
			best, sharpest = i, math.Atan2(imag(turn), real(turn))
		}
	}
	return best
}
