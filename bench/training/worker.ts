// Times one configuration, also as one rank of many: worker.ts SAMPLE OPTIONS-AS-JSON
import { joinMpi } from "@jumpcut/autodiff";
import { sample, timeSteps } from "./steps.ts";

const group = await joinMpi();
const timing = await timeSteps(sample(process.argv[2]), { ...JSON.parse(process.argv[3]), group });
if (!group?.rank) console.log(JSON.stringify(timing));
