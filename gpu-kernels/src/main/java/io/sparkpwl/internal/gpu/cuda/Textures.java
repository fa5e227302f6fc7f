package io.sparkpwl.internal.gpu.cuda;

import java.util.Arrays;
import jcuda.driver.CUDA_ARRAY_DESCRIPTOR;
import jcuda.driver.CUDA_MEMCPY2D;
import jcuda.driver.CUDA_RESOURCE_DESC;
import jcuda.driver.CUDA_TEXTURE_DESC;
import jcuda.driver.CUaddress_mode;
import jcuda.driver.CUarray;
import jcuda.driver.CUarray_format;
import jcuda.driver.CUfilter_mode;
import jcuda.driver.CUmemorytype;
import jcuda.driver.CUresourcetype;
import jcuda.driver.CUtexObject;
import jcuda.driver.JCudaDriver;

/** Two-dimensional float textures, with coordinates in texels that clamp at the edges. */
public final class Textures {
  private Textures() {}

  /** JCuda shows a handle only to subclasses. */
  private static final class TextureObject extends CUtexObject {
    long handle() {
      return getNativePointer();
    }
  }

  /** The handle of a texture that interpolates between texels, which are given row by row. */
  public static long filtered(Scope scope, Context context, float[] texels, int width) {
    return create(scope, context, texels, width, CUfilter_mode.CU_TR_FILTER_MODE_LINEAR);
  }

  /** The handle of a texture that gives the nearest texel. */
  public static long unfiltered(Scope scope, Context context, float[] texels, int width) {
    return create(scope, context, texels, width, CUfilter_mode.CU_TR_FILTER_MODE_POINT);
  }

  private static long create(Scope scope, Context context, float[] texels, int width, int filter) {
    // An array, because a texture over linear memory silently ignores its filter mode.
    CUDA_RESOURCE_DESC resource = new CUDA_RESOURCE_DESC();
    resource.resType = CUresourcetype.CU_RESOURCE_TYPE_ARRAY;
    resource.array_hArray = upload(scope, context, texels, width);

    CUDA_TEXTURE_DESC sampling = new CUDA_TEXTURE_DESC();
    sampling.filterMode = filter;
    Arrays.fill(sampling.addressMode, CUaddress_mode.CU_TR_ADDRESS_MODE_CLAMP);

    TextureObject texture = new TextureObject();
    context.call(
        "cuTexObjectCreate",
        () -> JCudaDriver.cuTexObjectCreate(texture, resource, sampling, null));
    scope.onClose(
        () -> context.call("cuTexObjectDestroy", () -> JCudaDriver.cuTexObjectDestroy(texture)));
    return texture.handle();
  }

  private static CUarray upload(Scope scope, Context context, float[] texels, int width) {
    CUDA_ARRAY_DESCRIPTOR shape = new CUDA_ARRAY_DESCRIPTOR();
    shape.Width = width;
    shape.Height = texels.length / width;
    shape.Format = CUarray_format.CU_AD_FORMAT_FLOAT;
    shape.NumChannels = 1;
    CUarray array = new CUarray();
    context.call("cuArrayCreate", () -> JCudaDriver.cuArrayCreate(array, shape));
    scope.onClose(() -> context.call("cuArrayDestroy", () -> JCudaDriver.cuArrayDestroy(array)));

    CUDA_MEMCPY2D copy = new CUDA_MEMCPY2D();
    copy.srcMemoryType = CUmemorytype.CU_MEMORYTYPE_HOST;
    copy.srcPitch = (long) width * Float.BYTES;
    copy.dstMemoryType = CUmemorytype.CU_MEMORYTYPE_ARRAY;
    copy.dstArray = array;
    copy.WidthInBytes = copy.srcPitch;
    context.uploader.upload(
        context,
        texels.length / width,
        width * Float.BYTES,
        (firstRow, rows, buffer, host, stream) -> {
          buffer.asFloatBuffer().put(texels, firstRow * width, rows * width);
          copy.srcHost = host;
          copy.dstY = firstRow;
          copy.Height = rows;
          context.call("cuMemcpy2DAsync", () -> JCudaDriver.cuMemcpy2DAsync(copy, stream));
        });
    return array;
  }
}
