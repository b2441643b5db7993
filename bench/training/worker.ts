// Times one configuration: worker.ts SAMPLE OPTIONS-AS-JSON
import { sample, timeSteps } from "./steps.ts";

console.log(JSON.stringify(await timeSteps(sample(process.argv[2]), JSON.parse(process.argv[3]))));
