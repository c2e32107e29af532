package meshio

import (
	"bytes"
	"regexp"
	"strings"
)

const (
	convertByGmsh   = `convert it with "gmsh FILE -save -format msh41 -o new.msh"`
	convertByMeshio = `convert it with "meshio convert FILE new.vtu"`
	convertByView   = `in ParaView, apply Merge Blocks or Append Datasets and save as .vtu`
)

var offKeyword = regexp.MustCompile(`^(st)?c?n?4?n?off\d*$`)

// foreign tells other formats by their first bytes, in order to refuse them by name.
var foreign = []struct{ pattern, name, advice string }{
	{`^\x1f`, "gzip", "unpack it first"},
	{`^PK\x03\x04`, "zip", "unpack it first"},
	{`^.HDF\r\n`, "HDF5 (MED, CGNS, VTKHDF, Exodus)", convertByMeshio},
	{`^CDF[\x01\x02\x05]`, "NetCDF (Exodus)", convertByMeshio},
	{`^(\x01\0\0\0[\x01-\x04]\0\0\0|\0\0\0\x01\0\0\0[\x01-\x04])`, "binary Medit", convertByMeshio},
	{`^\s*\$NOD\s`, "Gmsh 1", convertByGmsh},
	{`^ply\s`, "PLY", convertByMeshio},
	{`^\s*solid\b|^Created by Gmsh`, "STL", "it holds only a surface; mesh the inside with Gmsh"},
	{`^MFEM `, "MFEM", "save it with MFEM's Mesh::PrintVTK"},
	{`^\s*mesh3d\s`, "Netgen", convertByMeshio},
	{`\bFoamFile\b`, "OpenFOAM", "convert it with foamToVTK"},
	{`GAMBIT NEUTRAL`, "Gambit", convertByGmsh},
	{`(?im)^\*(heading|node)\b`, "Abaqus", convertByMeshio},
	{`(?m)^\s*NDIME\s*=`, "SU2", convertByMeshio},
	{`(?m)^(BEGIN BULK|GRID[ ,*])`, "Nastran", convertByMeshio},
	{`^\s*-1\s+\d+\s`, "I-deas UNV", convertByGmsh},
	{`^\s*\(\d+ `, "Fluent", convertByMeshio},
	{`(?m)^v +[-\d.]`, "Wavefront OBJ", convertByMeshio},
	{`(?m)^\s*((Point|Line|Box|Rectangle|Disk)\s*\(|SetFactory)`, "a Gmsh geometry script", `mesh it with "gmsh -3 FILE"`},
	{`^\s*\d+ +\d+ +\d+ *\r?\n *\S+ +\S+ +\d+ *\r?\n`, "FreeFEM", `save it with FreeFEM's savemesh(Th, "new.mesh")`},
	{`^\s*\d+ +[23] +\d+ +[01] *\r?\n`, "Triangle or TetGen", convertByMeshio},
}

// detect returns the parser of the format that begins at the scanner's position.
func detect(s scanner) func(*draft) {
	head := s.data[s.pos:min(s.pos+4096, len(s.data))]
	if bytes.HasPrefix(bytes.ToLower(bytes.TrimLeft(head, "# \t\r\n")), []byte("vtk datafile")) {
		return parseLegacy
	}
	s.comments = true
	switch first := strings.ToLower(s.peek()); {
	case strings.HasPrefix(first, "<"):
		return parseVTU
	case strings.HasPrefix(first, "$") && first != "$nod" && (len(first) > 1 || bytes.Contains(head, []byte("$MeshFormat"))):
		return parseGmsh
	case first == "meshversionformatted" || first == "dimension":
		return parseMedit
	case first == "vertices":
		return parseTyp2
	case offKeyword.MatchString(first):
		return parseOFF
	case first == "":
		s.corrupt("it is empty")
	}
	for _, format := range foreign {
		if regexp.MustCompile(format.pattern).Match(head) {
			s.unsupported("it looks like %s, which is not read; %s", format.name, format.advice)
		}
	}
	s.unsupported("it begins with %.20q, unlike Gmsh, VTK, VTU, Medit, OFF and typ2; %s", head, convertByMeshio)
	return nil
}
