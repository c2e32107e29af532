package element

import "github.com/cauchy/cauchy/mesh"

// Chains sorts the faces of a 2D mesh into lines, in which each face starts where
// the one before ends: with the domain on the left. In 3D the faces are one chain.
func Chains(m *mesh.Mesh, faces []int) (chains [][]int) {
	if m.Dim() == 3 {
		return [][]int{faces}
	}
	starting, ending := map[int][]int{}, map[int]bool{}
	for _, face := range faces {
		ends := m.FaceVertices(nil, face)
		starting[ends[0]], ending[ends[1]] = append(starting[ends[0]], face), true
	}
	// Open lines go first, from their starts; what remains is loops.
	for _, loops := range []bool{false, true} {
		for _, face := range faces {
			var chain []int
			for v := m.FaceVertices(nil, face)[0]; (loops || chain != nil || !ending[v]) && len(starting[v]) > 0; {
				next := starting[v][0]
				chain, starting[v] = append(chain, next), starting[v][1:]
				v = m.FaceVertices(nil, next)[1]
			}
			if chain != nil {
				chains = append(chains, chain)
			}
		}
	}
	return chains
}
