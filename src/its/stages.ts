/**
 * Dutch controllers do not use `confidence` as the standard's probability. During red it tells how far a signal group
 * is on its way to green.
 */
export const STAGE_CONFIDENCE = {
  noInformation: 0,
  noDemand: 1,
  demand: 3,
  othersFirst: 6,
  next: 9,
  greenComing: 12,
  greenCertain: 15,
} as const;

export type Stage = keyof typeof STAGE_CONFIDENCE;

const STAGES = new Map<number | undefined, Stage>(
  (Object.keys(STAGE_CONFIDENCE) as Stage[]).map((stage) => [STAGE_CONFIDENCE[stage], stage]),
);

/** The stage that a red's `confidence` stands for, if its controller uses stages. Other values have none. */
export function stageOf(confidence: number | undefined): Stage | undefined {
  return STAGES.get(confidence);
}
