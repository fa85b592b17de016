export function inCi(): boolean {
  return !/^(|0|false)$/i.test(process.env.CI ?? "");
}
