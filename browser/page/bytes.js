export const fromBase64 = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

export function toBase64(binary) {
  const bytes = new Uint8Array(binary.buffer ?? binary, binary.byteOffset ?? 0, binary.byteLength);
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
