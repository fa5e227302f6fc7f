/**
 * Calls on columns that another library keeps on the device, in that library's memory and on its
 * stream. Only the rows that a table leaves unanswered visit the host, a slice at a time.
 */
package io.sparkpwl.internal.gpu.columns;
