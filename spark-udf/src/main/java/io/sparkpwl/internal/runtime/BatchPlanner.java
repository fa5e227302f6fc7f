package io.sparkpwl.internal.runtime;

/** Marks the rule that plans batches, so that a session can be asked whether it has one. */
public interface BatchPlanner {}
