/** Loads a native package that only `feature` needs. Bundlers leave it alone. */
export async function importNative<Module>(name: string, feature: string): Promise<Module> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ name);
  } catch (cause) {
    throw new Error(`${feature} needs an optional package: npm install ${name}`, { cause });
  }
}
