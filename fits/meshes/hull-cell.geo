// A small Hull cell seen from above, in mm: the cathode slopes away from the anode.
// gmsh -2 hull-cell.geo -o hull-cell.msh
Point(1) = {0, 0, 0, 0.12};
Point(2) = {1, 0, 0, 0.025};
Point(3) = {2.6, 1.3, 0, 0.08};
Point(4) = {0, 1.3, 0, 0.15};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Physical Curve("cathode") = {2};
Physical Curve("anode") = {4};
Physical Surface("bath") = {1};
