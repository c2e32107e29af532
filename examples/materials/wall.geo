// A furnace wall with a steel bolt in its brickwork. Lengths are in metres.
// gmsh -2 wall.geo
size = 0.022;
Point(1) = {0, 0, 0, size}; Point(2) = {0.4, 0, 0, size}; Point(3) = {0.4, 0.15, 0, size}; Point(4) = {0, 0.15, 0, size};
Point(5) = {0.17, 0.04, 0, size}; Point(6) = {0.21, 0.04, 0, size}; Point(7) = {0.21, 0.12, 0, size}; Point(8) = {0.17, 0.12, 0, size};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
  Line(i + 4) = {i + 4, i % 4 + 5};
EndFor
Curve Loop(1) = {1:4}; Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2}; Plane Surface(2) = {2};
Physical Surface("brick") = {1}; Physical Surface("steel") = {2};
Physical Curve("outside") = {1}; Physical Curve("ends") = {2, 4}; Physical Curve("inside") = {3};
