export const X = (n: string, d: number): number => Number(process.env[n] ?? d);
