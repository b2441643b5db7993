export * from "./models/pair.ts";
export * from "./options/parse.ts";
export * from "./options/schema.ts";
export * from "./options/settings.ts";
export * from "./training/trainer.ts";
