/**
 * Whether a test that needs a system package can run. A user's machine skips it with a message;
 * CI installs everything, so there a missing package is a failure.
 */
export function requires(present: boolean, what: string): boolean {
  if (present) return true;
  if (process.env.CI) throw new Error(`CI must install ${what}`);
  console.warn(`Skipping tests that need ${what}.`);
  return false;
}
