/**
 * The CUDA driver API, through JCuda, which no other package names. Each call runs in its context
 * and is checked, and each resource belongs to a {@link io.sparkpwl.internal.gpu.cuda.Scope}.
 */
package io.sparkpwl.internal.gpu.cuda;
