// Package cauchy is the root of a library for ill-posed elliptic Cauchy problems:
// −∇·(a∇u) = f, with both value and flux known on a part of the boundary and
// nothing on the rest. The method is C. Wang's primal-dual weak Galerkin scheme,
// on any polygons and polyhedra and at any degree.
//
// This package has no code. Start at pdwg for exact data, or at pdwg/inverse for
// measurements. Each layer can be used without those after it:
//
//   - quadrature: rules on segments, simplices, polygons and polyhedra
//   - solver: sparse symmetric indefinite systems; solver/mumps runs it on a cluster
//   - mesh: meshes, generators and named parts; mesh/meshio reads and writes files
//   - weakfem: weak functions, the weak gradient and the forms; weakfem/export and weakfem/plots show them
//   - norms: L², H¹ and residual norms
//   - pdwg: problems and solutions; pdwg/inverse takes sensors, and pdwg/pdwgtest helps to test
package cauchy
