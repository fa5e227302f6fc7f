/**
 * Test doubles of cuDF 26.06, on real or simulated device memory. As in cuDF, all work is queued on
 * the thread's default stream, a copy waits for that stream, a null row holds anything, any
 * allocation may ask for a retry, and closing a buffer twice is an error.
 */
package ai.rapids.cudf;
