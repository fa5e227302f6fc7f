/**
 * Test doubles of cuDF, on real or simulated device memory. As in cuDF, all work is queued on the
 * thread's default stream, and closing a buffer twice is an error.
 */
package ai.rapids.cudf;
