// Package meshio reads and writes mesh files.
//
// [ReadFile] and [Read] tell the format from the content:
//
//   - Gmsh 2.0 to 2.2 and 4.1, ASCII and binary;
//   - legacy VTK up to 5.1, ASCII and binary: unstructured grids and polygonal data;
//   - VTU in ASCII, base64 or raw, inline or appended, plain or compressed with zlib;
//   - ASCII Medit, OFF and FVCA5 typ2.
//
// The elements of the highest dimension become the cells, in the file's order. A
// mesh in a plane of constant z is 2D. [mesh.Mesh.Notes] lists where the mesh
// departs from the file, as when curved elements are read by their corners.
//
// # Names
//
// Groups of cells become regions. Groups of elements one dimension lower become
// boundary parts, which may hold interior faces. A Gmsh physical group goes by its
// name, or else by its number, and a Medit reference by its number.
//
// In VTK files, an integer cell array called "region:NAME" or "boundary:NAME" marks
// the members of NAME with 1. The values of the main integer cell array go by their
// number, or by a name from the field data, and those of any other as "ARRAY=VALUE".
// The main array is the only one, or has a customary name such as gmsh:physical,
// CellEntityIds or MaterialID. Arrays of identifiers are left out.
//
// # Limits
//
// The input is held in memory, and has less than 2 GiB. Every count is checked
// against the bytes that remain before anything is allocated for it, and
// compressed data take memory only as they inflate. A file of n bytes may expand
// to 2²² + 64n numbers, counting coordinates, corners and members of groups, and
// may have 100,000 names of up to 4,096 bytes. Beyond these limits the error is
// [ErrLimit].
package meshio
