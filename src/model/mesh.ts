/** Elements of first order, by their corners in Gmsh's order: triangles, quadrangles, tetrahedra, prisms or hexahedra. */
export interface Elements {
  /** Where each element begins in `corners`, and where the last ends. */
  starts: Int32Array;
  corners: Int32Array;
}

export interface Mesh extends Elements {
  dimension: number;
  /** In metres, node by node. */
  points: Float64Array;
}

/** A mesh with a number or a vector at each node, in SI. */
export interface MeshValues extends Mesh {
  fields: { name: string; values: Float64Array }[];
}
