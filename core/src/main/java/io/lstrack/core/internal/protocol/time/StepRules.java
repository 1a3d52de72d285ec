package io.lstrack.core.internal.protocol.time;

/**
 * The points in which the rule for steps has differed between stored formats.
 *
 * @param doubtsFirstStep whether {@link FirstStep} judges the time of a tracker's first step
 * @param needsDeadline whether an agent whose rows are all constant waits until some deadline has
 *     begun. Otherwise it would attempt steps for which nobody has a reading.
 */
public record StepRules(boolean doubtsFirstStep, boolean needsDeadline) {
  public static final StepRules CURRENT = new StepRules(true, true);
}
