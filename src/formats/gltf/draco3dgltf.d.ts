declare module 'draco3dgltf' {
  export interface DracoMesh {
    num_faces(): number;
    num_points(): number;
  }

  interface Attribute {
    ptr: number;
    num_components(): number;
  }

  export interface Decoder {
    DecodeArrayToMesh(bytes: Uint8Array, length: number, mesh: DracoMesh): { ok(): boolean };
    GetAttributeByUniqueId(mesh: DracoMesh, id: number): Attribute;
    GetTrianglesUInt32Array(mesh: DracoMesh, size: number, pointer: number): boolean;
    GetAttributeDataArrayForAllPoints(
      mesh: DracoMesh,
      attribute: Attribute,
      type: number,
      size: number,
      pointer: number,
    ): boolean;
  }

  export type DataType = 'DT_INT8' | 'DT_UINT8' | 'DT_INT16' | 'DT_UINT16' | 'DT_UINT32' | 'DT_FLOAT32';

  export interface DecoderModule extends Record<DataType, number> {
    Decoder: new () => Decoder;
    Mesh: new () => DracoMesh;
    HEAPU8: Uint8Array;
    _malloc(size: number): number;
    _free(pointer: number): void;
    destroy(object: object): void;
  }

  const draco: { createDecoderModule(settings: object): Promise<DecoderModule> };
  export default draco;
}
